#include "data/text.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#include "common/memory.h"

enum { LONGEST_CHARACTER = 4, LAST_CHARACTER = 0x10FFFF, BYTE_ORDER_MARK = 0xFEFF };

static bool is_character(uint32_t c) {
  return c > 0 && c <= LAST_CHARACTER && (c < 0xD800 || c > 0xDFFF);
}

int utf8_character(const char *text, int *length) {
  static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  *length = 1;
  if (bytes[0] < 0x80) return bytes[0] ? bytes[0] : UNREADABLE;
  if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) return UNREADABLE;
  int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
  uint32_t c = bytes[0] & (0x3F >> more);
  for (int i = 1; i <= more; i++) {
    if ((bytes[i] & 0xC0) != 0x80) return UNREADABLE;
    c = c << 6 | (bytes[i] & 0x3F);
  }
  if (c < least[more] || !is_character(c)) return UNREADABLE;
  *length += more;
  return (int)c;
}

static void put_utf8(int c, FILE *out) {
  int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
  putc(more ? ((0xFF80 >> more) & 0xFF) | c >> 6 * more : c, out);
  while (more-- > 0) putc(0x80 | ((c >> 6 * more) & 0x3F), out);
}

int plain_character(int character) {
  switch (character) {
  case 0x00A0: // spaces that do not break, from web pages and spreadsheets
  case 0x202F: return ' ';
  case 0x2212: return '-';
  case 0x001A: // the end-of-file mark of DOS
  case 0x200B: // a space of no width
  case BYTE_ORDER_MARK: return 0;
  default: return character;
  }
}

// What word processors and input methods make of the characters of numbers and units.
static int plainer_character(int c) {
  if (c >= 0xFF01 && c <= 0xFF5E) return c - 0xFF01 + '!'; // full width
  if (c >= 0x2010 && c <= 0x2014) return '-';
  if ((c >= 0x2002 && c <= 0x200A) || c == 0x3000) return ' ';
  switch (c) {
  case 0x00B9: return '1';
  case 0x00B2: return '2';
  case 0x00B3: return '3';
  case 0x207B: return '-';
  case 0x2019: return '\'';
  case 0x201C:
  case 0x201D: return '"';
  default: return c;
  }
}

static int from_windows_1252(unsigned char byte) {
  static const uint_least16_t from_0x80[] = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD"
                                            u"\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte >= 0xA0 ? byte : byte >= 0x80 ? from_0x80[byte - 0x80] : UNREADABLE;
}

// Keeps a whole character ahead, and zeros behind the last byte of the file.
static void refill(TextFile *text) {
  size_t kept = text->end - text->at, room = sizeof text->bytes - LONGEST_CHARACTER - kept;
  memmove(text->bytes, text->bytes + text->at, kept);
  text->at = 0;
  text->end = kept + fread(text->bytes + kept, 1, room, text->file);
  memset(text->bytes + text->end, 0, LONGEST_CHARACTER);
}

static uint32_t code_unit(const TextFile *text, size_t at) {
  uint32_t value = 0;
  for (int i = 0; i < text->unit; i++)
    value = value << 8 | text->bytes[at + (text->big_endian ? i : text->unit - 1 - i)];
  return value;
}

// A wide encoding shows in the first character, which is a byte-order mark or ASCII.
static void start(TextFile *text, FILE *file) {
  *text = (TextFile){.file = file};
  refill(text);
  for (text->unit = 4; text->unit > 1; text->unit /= 2)
    for (int order = 0; order < 2 && text->end >= (size_t)text->unit; order++) {
      text->big_endian = order;
      uint32_t first = code_unit(text, 0);
      if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) return;
    }
}

static int decode(TextFile *text) {
  int length = text->unit;
  uint32_t c = length == 1 ? (uint32_t)utf8_character((char *)text->bytes + text->at, &length)
                           : code_unit(text, text->at);
  if (text->is_plain && c == UNREADABLE && length == 1)
    c = (uint32_t)from_windows_1252(text->bytes[text->at]);
  if (text->unit == 2 && c >> 10 == 0x36 && code_unit(text, text->at + 2) >> 10 == 0x37) {
    c = 0x10000 + ((c & 0x3FF) << 10 | (code_unit(text, text->at + 2) & 0x3FF));
    length = 4;
  }
  text->at = text->at + length < text->end ? text->at + length : text->end;
  return is_character(c) ? (int)c : UNREADABLE;
}

int text_next(TextFile *text) {
  for (;;) {
    if (text->end - text->at < LONGEST_CHARACTER) refill(text);
    if (text->at == text->end) return EOF;
    int c = plain_character(decode(text));
    if (c > 0x7F && text->is_plain) c = plainer_character(c);
    bool ends_return = c == '\n' && text->after_return;
    text->after_return = c == '\r';
    if (c && !ends_return) return c == '\r' ? '\n' : c;
  }
}

Status text_open(const char *path, TextFile *text) {
  struct stat about;
  if (stat(path, &about) == 0 && S_ISDIR(about.st_mode))
    return FAIL(BAD_INPUT, "%s is a folder, not a file", path);
  FILE *file = fopen(path, "rb");
  if (!file) return FAIL(BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
  start(text, file);
  return OK;
}

Status text_close(TextFile *text, const char *path) {
  bool failed = ferror(text->file);
  fclose(text->file);
  text->file = NULL;
  return failed ? FAIL(BAD_INPUT, "cannot read %s to its end", path) : OK;
}

static Status copy_text(TextFile *text, const char *name, size_t limit, FILE *out) {
  struct stat about;
  bool is_long =
      fstat(fileno(text->file), &about) == 0 && (size_t)about.st_size > limit * text->unit;
  size_t count = 0; // a pipe has no size
  for (int c; !is_long && (c = text_next(text)) != EOF; put_utf8(c, out)) is_long = ++count > limit;
  return is_long ? FAIL(BAD_INPUT, "%s is too long: the limit is %zu MiB", name, limit >> 20) : OK;
}

Status close_memory_stream(FILE *stream) {
  if (!stream) return OUT_OF_MEMORY;
  bool failed = ferror(stream);
  return fclose(stream) != 0 || failed ? OUT_OF_MEMORY : OK;
}

static Status read_and_close(TextFile *text, const char *name, size_t limit, char **content) {
  size_t size;
  FILE *out = open_memstream(content, &size);
  Status status = out ? copy_text(text, name, limit, out) : OK;
  if (close_memory_stream(out) != OK) status = BAD_INPUT;
  if (text_close(text, name) != OK) status = BAD_INPUT;
  if (status == OK) return OK;
  free(*content);
  *content = NULL;
  return status;
}

static Status read_file(const char *path, size_t limit, bool is_plain, char **content) {
  *content = NULL;
  TextFile text;
  TRY(text_open(path, &text));
  text.is_plain = is_plain;
  return read_and_close(&text, path, limit, content);
}

Status text_read(const char *path, size_t limit, char **content) {
  return read_file(path, limit, false, content);
}

Status text_read_plain(const char *path, size_t limit, char **content) {
  return read_file(path, limit, true, content);
}

Status text_decode(const char *name, const char *bytes, size_t limit, char **content) {
  *content = NULL;
  if (!*bytes) bytes = "\n"; // not every fmemopen takes an empty buffer
  FILE *file = fmemopen((char *)bytes, strlen(bytes), "rb");
  if (!file) return OUT_OF_MEMORY;
  TextFile text;
  start(&text, file);
  return read_and_close(&text, name, limit, content);
}
