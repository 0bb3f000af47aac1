// Answers as rows: aligned for reading, or CSV.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "client/render/answer.h"

namespace tightknit::cli {

using Row = std::vector<std::string>;

// Columns as wide as their widest cell. Cells are made printable.
void WriteAligned(const std::vector<Row>& rows, std::ostream& out);
void WriteCsvRow(const Row& row, std::ostream& out);

// The title, a row for each group with its members wrapped beside it, and the notes.
void WriteTable(const Answer& answer, std::ostream& out);
// A row for each group, member or edge, as the answer's `listing` says.
void WriteCsv(const Answer& answer, std::ostream& out);

}  // namespace tightknit::cli
