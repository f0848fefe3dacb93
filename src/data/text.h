// Text files as editors and spreadsheets save them. Every reader of text goes through here, and
// sees plain characters and '\n' whatever the encoding, byte-order mark and line ends.
#pragma once

#include <stdio.h>

#include "common/status.h"

enum { UNREADABLE = 0xFFFD }; // stands for a byte that is not text in the file's encoding

typedef struct {
  FILE *file;
  int unit; // bytes in a code unit: UTF-8, 16 or 32
  bool big_endian, after_return;
  bool is_plain; // as text_read_plain reads
  size_t at, end;
  unsigned char bytes[1 << 14];
} TextFile;

Status text_open(const char *path, TextFile *text);

// The next character, or EOF.
int text_next(TextFile *text);

// Fails if reading did.
Status text_close(TextFile *text, const char *path);

// A whole file as UTF-8, if it has at most `limit` bytes. The caller frees it.
Status text_read(const char *path, size_t limit, char **content);

// The same for a file of data: dashes, superscripts and full-width forms become ASCII too, and a
// byte that is not UTF-8 is taken for Windows-1252.
Status text_read_plain(const char *path, size_t limit, char **content);

// As text_read, for a file's content that is already in memory.
Status text_decode(const char *name, const char *bytes, size_t limit, char **content);

// Closes what open_memstream returned, and fails if that or any write to it did.
Status close_memory_stream(FILE *stream);

// The character that starts a UTF-8 string, and its length in bytes.
int utf8_character(const char *text, int *length);

// What text_next makes of a character that only looks like ASCII; 0 if it drops it.
int plain_character(int character);
