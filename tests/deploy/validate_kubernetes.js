// Checks the manifests on standard input against the Kubernetes schemas, and against each other.
const assert = require("node:assert");
const fs = require("node:fs");
const yaml = require("yaml");

const objects = yaml.parseAllDocuments(fs.readFileSync(0, "utf8")).map((each) => each.toJS());
const only = (kind) => objects.find((object) => object.kind === kind) ?? assert.fail(`no ${kind}`);
const exists = (kind, name) => objects.some((o) => o.kind === kind && o.metadata.name === name);
const selects = (selector, workload) => Object.entries(selector).every(
  ([key, value]) => workload.spec.template.metadata.labels[key] === value);

for (const object of objects) {
  const Model = require(`kubernetes-models/${object.apiVersion}`)[object.kind];
  new Model(object).validate();
}

const deployment = only("Deployment");
for (const { spec } of [deployment.spec.template, only("Job").spec.template]) {
  for (const { configMap, persistentVolumeClaim: claim } of spec.volumes) {
    assert(configMap ? exists("ConfigMap", configMap.name)
                     : exists("PersistentVolumeClaim", claim.claimName), "a volume has no source");
  }
  for (const container of [...spec.containers, ...(spec.initContainers ?? [])]) {
    assert(container.resources.limits.memory, `${container.name} has no memory limit`);
    for (const mount of container.volumeMounts) {
      assert(spec.volumes.some((volume) => volume.name === mount.name), `no volume ${mount.name}`);
    }
  }
}
const server = deployment.spec.template.spec.containers[0];
for (const port of [server.readinessProbe.httpGet.port, server.livenessProbe.httpGet.port,
                    ...only("Service").spec.ports.map((each) => each.targetPort)]) {
  assert(server.ports.some((each) => each.name === port), `no port ${port}`);
}
for (const selector of [deployment.spec.selector.matchLabels, only("Service").spec.selector,
                        only("PodDisruptionBudget").spec.selector.matchLabels]) {
  assert(selects(selector, deployment) && !selects(selector, only("Job")), "a selector is wrong");
}
assert(exists("Deployment", only("HorizontalPodAutoscaler").spec.scaleTargetRef.name));
