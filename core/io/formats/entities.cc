#include "core/io/formats/entities.h"

#include <charconv>
#include <cstdint>

#include "core/io/parsing.h"

namespace tightknit::io {
namespace {

constexpr size_t kLongestEntity = 10;

// U+00C0 to U+00FF.
constexpr std::string_view kLatinNames =
    "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute "
    "Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml "
    "Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc "
    "euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave "
    "uacute ucirc uuml yacute thorn yuml";

// 0 if `entity` stands for no character.
char32_t CodePoint(std::string_view entity) {
  if (entity.starts_with('#')) {
    const bool is_hex = entity.starts_with("#x") || entity.starts_with("#X");
    uint32_t code = 0;
    const char* end = entity.data() + entity.size();
    if (std::from_chars(entity.data() + (is_hex ? 2 : 1), end, code, is_hex ? 16 : 10).ptr != end) {
      return 0;
    }
    return code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : code;
  }
  if (entity == "amp") return '&';
  if (entity == "quot") return '"';
  if (entity == "apos") return '\'';
  if (entity == "lt") return '<';
  if (entity == "gt") return '>';
  char32_t code = 0xc0;
  for (std::string_view names = kLatinNames; !names.empty(); ++code) {
    if (TakeWord(names) == entity) return code;
  }
  return 0;
}

}  // namespace

std::string DecodeEntities(std::string_view text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    const size_t length =
        text[i] == '&' ? text.substr(i + 1, kLongestEntity).find(';') : std::string_view::npos;
    const char32_t code =
        length == std::string_view::npos ? 0 : CodePoint(text.substr(i + 1, length));
    if (code == 0) {
      decoded += text[i];
    } else {
      AppendUtf8(code, decoded);
      i += length + 1;
    }
  }
  return decoded;
}

}  // namespace tightknit::io
