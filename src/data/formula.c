// muparser compiles and evaluates. A scan of the text comes first: it finds the definitions in use,
// and refuses what muparser would take in a sense that nobody means, such as `x = 1` and `0,5`.
#include "data/formula.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/functions.h"
#include "data/words.h"

static const char VARIABLES[] = "xyt";
enum { VARIABLE_COUNT = 3, MAX_NAME_LENGTH = 64 };

typedef struct {
  muParserHandle_t parser;
  double value;
} Step;

// The definitions that vary, each after those it uses, and last the formula itself.
struct Formula {
  const char *text; // kept behind the steps
  double variables[VARIABLE_COUNT];
  bool uses[VARIABLE_COUNT], uses_fields;
  const Definition *definitions;
  int definition_count;
  int count;
  Step steps[];
};

typedef struct {
  Formula *formula;
  const char *allowed;
  const Definition *definitions;
  struct {
    bool compiled;
    double constant, *varying;
  } results[MAX_NAMES + 1];
} Compiler;

// The scan of one text.
typedef struct {
  Compiler *compiler;
  muParserHandle_t parser;
  int visible;               // the number of definitions before this text
  bool varies, is_outermost; // the formula itself, and no definition
  char spelling[VARIABLE_COUNT];
  char *text; // text[0] is a space, so that an index is a column, also in muparser's messages
  int at;
} Scan;

static Status compile(Compiler *compiler, const char *text, int index);

// A field has a value only over rows (expression.h). Here it stands as a zero that varies.
static Status use_field(Scan *scan, const char *name) {
  static double zero;
  if (!strchr(scan->compiler->allowed, 'U'))
    return FAIL(BAD_INPUT, "'%s' at column %d: only a source can depend on the fields", name,
                scan->at);
  scan->varies = scan->compiler->formula->uses_fields = true;
  mupDefineVar(scan->parser, name, &zero);
  return OK;
}

static Status use_definition(Scan *scan, int index) {
  Compiler *compiler = scan->compiler;
  const Definition *definition = &compiler->definitions[index];
  if (!definition->text) return use_field(scan, definition->name);
  for (int i = 0; i < index && scan->is_outermost && strchr(compiler->allowed, 'U'); i++)
    if (!strcmp(definition->name, compiler->definitions[i].name))
      return FAIL(BAD_INPUT,
                  "'%s' at column %d is both a field and a definition: rename the definition",
                  definition->name, scan->at);
  if (!compiler->results[index].compiled) {
    TRY(formula_check_name(definition->name));
    Status status = compile(compiler, definition->text, index);
    if (status != OK) return FAIL(status, "in '%s': %s", definition->name, failure_message());
  }
  double *varying = compiler->results[index].varying;
  if (varying)
    mupDefineVar(scan->parser, definition->name, varying);
  else
    mupDefineConst(scan->parser, definition->name, compiler->results[index].constant);
  scan->varies |= varying != NULL;
  return OK;
}

static Status use_variable(Scan *scan, char letter) {
  const char name[] = {to_lower(letter), '\0'}, *allowed = scan->compiler->allowed;
  ptrdiff_t v = strchr(VARIABLES, name[0]) - VARIABLES;
  if (!strchr(allowed, name[0]))
    return FAIL(BAD_INPUT, "'%c' at column %d: this %s cannot depend on %s", letter, scan->at,
                *allowed ? "formula" : "number", name);
  if (scan->spelling[v] && scan->spelling[v] != letter) // as in t/T, with T left undefined
    return FAIL(BAD_INPUT, "both '%c' and '%c' appear (column %d), but only %s is defined",
                scan->spelling[v], letter, scan->at, name);
  scan->spelling[v] = letter;
  scan->varies = scan->compiler->formula->uses[v] = true;
  mupDefineVar(scan->parser, name, &scan->compiler->formula->variables[v]);
  return OK;
}

static Status refuse_name(const Scan *scan, const char *name) {
  Suggestion nearest = {.unknown = name};
  for (int i = 0; i < scan->visible; i++) suggest(&nearest, scan->compiler->definitions[i].name);
  suggest_functions(&nearest);
  suggest(&nearest, "pi");
  return FAIL(BAD_INPUT, "unknown name '%s' at column %d%s", name, scan->at, nearest.hint);
}

// muparser wants the bracket right after the name, so spaces between them move behind it.
static Status use_function(Scan *scan, const MathFunction *function) {
  char *end = scan->text + scan->at + strlen(function->name), *bracket = end + strspn(end, " ");
  if (*bracket != '(')
    return FAIL(BAD_INPUT, "'%s' at column %d needs brackets: %s(...)", function->name, scan->at,
                function->name);
  *bracket = ' ';
  *end = '(';
  if (function->of_one) mupDefineFun1(scan->parser, function->name, function->of_one, true);
  if (function->of_two) mupDefineFun2(scan->parser, function->name, function->of_two, true);
  if (function->of_many) mupDefineMultFun(scan->parser, function->name, function->of_many, true);
  return OK;
}

// Definitions keep their letter case, so that R and r can differ. Built-in names have any.
static Status use_name(Scan *scan, int length, bool *is_function) {
  char name[NAME_SIZE], *start = scan->text + scan->at;
  snprintf(name, sizeof name, "%.*s", length, start);
  for (int i = scan->visible - 1; i >= 0; i--)
    if (!strcmp(name, scan->compiler->definitions[i].name)) return use_definition(scan, i);
  for (int i = 0; i < length; i++) start[i] = to_lower(start[i]);
  if (length == 1 && strchr(VARIABLES, *start)) return use_variable(scan, name[0]);
  if (same_name(name, "pi") || !strcmp(name, "e")) return OK;
  const MathFunction *function = find_function(name);
  *is_function = function != NULL;
  return function ? use_function(scan, function) : refuse_name(scan, name);
}

static Status check_symbol(const char *text, int at, int depth) {
  char c = text[at];
  if (c == '=' && text[at + 1] != '=' && !strchr("<>=!", text[at - 1]))
    return FAIL(BAD_INPUT, "'=' at column %d: compare with '=='", at);
  if (c == '!' && text[at + 1] != '=')
    return FAIL(BAD_INPUT, "'!' at column %d: write the opposite comparison, or (...) == 0", at);
  if (c == ',' && depth == 0)
    return FAIL(BAD_INPUT, "',' at column %d: write decimals with a point, as in 0.5", at);
  if (c == '*' && text[at + 1] == '*')
    return FAIL(BAD_INPUT, "'**' at column %d: write powers with '^'", at);
  if (c == '%') return FAIL(BAD_INPUT, "'%%' at column %d: write a remainder as mod(a, b)", at);
  if (c == ')' && depth == 0) return FAIL(BAD_INPUT, "')' at column %d closes nothing", at);
  if (c < ' ' || c > '~')
    return FAIL(BAD_INPUT, "the character at column %d is not plain ASCII: retype it", at);
  if (!strchr("+-*/^()<>=!&|?:,", c)) return FAIL(BAD_INPUT, "unexpected '%c' at column %d", c, at);
  return OK;
}

static bool starts_comparison(const char *text, int at) {
  return strchr("<>=!", text[at]) && !strchr("<>=!", text[at - 1]);
}

// a < x < b would compare the 0 or 1 of a < x with b.
static Status check_not_chained(const char *text, int at) {
  for (int before = at - 1, depth = 0; before > 0 && depth >= 0; before--) {
    depth += (text[before] == ')') - (text[before] == '(');
    if (depth == 0 && strchr("&|?:,", text[before])) break;
    if (depth == 0 && starts_comparison(text, before))
      return FAIL(BAD_INPUT, "a second comparison at column %d: write a < x < b as a < x && x < b",
                  at);
  }
  return OK;
}

static Status scan_text(Scan *scan) {
  int depth = 0;
  bool after_operand = false;
  char previous = '\0';
  for (scan->at = 1; scan->text[scan->at];) {
    char c = scan->text[scan->at];
    int length = operand_length(scan->text + scan->at);
    if (after_operand && (length > 0 || c == '('))
      return FAIL(BAD_INPUT, "an operator such as '*' is missing before column %d", scan->at);
    if (length > 0) {
      bool is_function = false;
      if (!is_digit(c) && c != '.') TRY(use_name(scan, length, &is_function));
      after_operand = !is_function;
    } else if (c != ' ') {
      TRY(check_symbol(scan->text, scan->at, depth));
      if (starts_comparison(scan->text, scan->at)) TRY(check_not_chained(scan->text, scan->at));
      if (c == ')' && previous == '(')
        return FAIL(BAD_INPUT, "the brackets at column %d are empty", scan->at);
      depth += (c == '(') - (c == ')');
      after_operand = c == ')';
    }
    if (c != ' ') previous = c;
    scan->at += max_int(length, 1);
  }
  if (!previous) return FAIL(BAD_INPUT, "the formula is empty");
  if (depth > 0) return FAIL(BAD_INPUT, "a ')' is missing at column %d", scan->at);
  if (!after_operand) return FAIL(BAD_INPUT, "a value is missing at column %d", scan->at);
  return OK;
}

static Status parse(Scan *scan, const char *text, double *value) {
  size_t length = strlen(text);
  if (length > MAX_FORMULA_LENGTH)
    return FAIL(BAD_INPUT,
                "a formula may have %d characters, not %zu: name its parts under 'define'",
                MAX_FORMULA_LENGTH, length);
  TRY(ALLOCATE(scan->text, length + 2));
  scan->text[0] = ' ';
  for (size_t i = 0; i < length; i++) scan->text[i + 1] = is_space(text[i]) ? ' ' : text[i];
  mupClearFun(scan->parser);
  mupClearConst(scan->parser);
  mupDefineConst(scan->parser, "pi", M_PI);
  mupDefineConst(scan->parser, "e", M_E);
  TRY(scan_text(scan));
  mupSetExpr(scan->parser, scan->text);
  *value = mupEval(scan->parser); // the first evaluation compiles
  return mupError(scan->parser) ? FAIL(BAD_INPUT, "%s", mupGetErrorMsg(scan->parser)) : OK;
}

// Adds a step if the text varies; a constant is evaluated here, once.
static Status compile(Compiler *compiler, const char *text, int index) {
  Scan scan = {.compiler = compiler,
               .parser = mupCreate(muBASETYPE_FLOAT),
               .visible = index,
               .is_outermost =
                   index == compiler->formula->definition_count && !strchr(compiler->allowed, 'D')};
  if (!scan.parser) return FAIL(INTERNAL_ERROR, "muparser could not be started");
  Status status = parse(&scan, text, &compiler->results[index].constant);
  free(scan.text);
  compiler->results[index].compiled = true;
  if (status == OK && scan.varies) {
    Step *step = &compiler->formula->steps[compiler->formula->count++];
    step->parser = scan.parser;
    compiler->results[index].varying = &step->value;
  } else {
    mupRelease(scan.parser);
  }
  return status;
}

Status formula_create(const char *text, const char *variables, const Definition *definitions,
                      int definition_count, Formula **formula) {
  *formula = NULL;
  if (definition_count > MAX_NAMES)
    return FAIL(BAD_INPUT, "there may be %d definitions", MAX_DEFINITIONS);
  char *memory;
  size_t size = sizeof(Formula) + (definition_count + 1) * sizeof(Step), length = strlen(text);
  TRY(ALLOCATE(memory, size + length + 1));
  Compiler compiler = {(Formula *)memory, variables, .definitions = definitions};
  compiler.formula->definitions = definitions;
  compiler.formula->definition_count = definition_count;
  Status status = compile(&compiler, text, definition_count);
  if (status != OK) {
    formula_destroy(compiler.formula);
    return status;
  }
  *formula = compiler.formula;
  (*formula)->text = memcpy(memory + size, text, length + 1);
  (*formula)->steps[0].value = compiler.results[definition_count].constant; // if no step follows
  return OK;
}

double formula_value(Formula *formula, double x, double y, double t) {
  formula->variables[0] = x;
  formula->variables[1] = y;
  formula->variables[2] = t;
  double value = formula->steps[0].value;
  for (Step *step = formula->steps; step < formula->steps + formula->count; step++)
    value = step->value = mupEval(step->parser);
  return value;
}

bool formula_uses(const Formula *formula, char variable) {
  return variable == 'U' ? formula->uses_fields
                         : formula->uses[strchr(VARIABLES, variable) - VARIABLES];
}

const Definition *formula_definitions(const Formula *formula, int *count) {
  *count = formula->definition_count;
  return formula->definitions;
}

const char *formula_text(const Formula *formula) { return formula->text; }

void formula_destroy(Formula *formula) {
  for (int i = 0; formula && i < formula->count; i++) mupRelease(formula->steps[i].parser);
  free(formula);
}

Status formula_check_name(const char *name) {
  int length = operand_length(name);
  if (!is_letter(name[0]) || name[length] || length > MAX_NAME_LENGTH)
    return FAIL(BAD_INPUT, "a name is a letter and then letters, digits or '_', %d at most",
                MAX_NAME_LENGTH);
  bool is_variable = length == 1 && strchr(VARIABLES, name[0]);
  if (is_variable || !strcmp(name, "e") || same_name(name, "pi") || find_function(name))
    return FAIL(BAD_INPUT, "'%s' already has a meaning in formulas: choose another name", name);
  return OK;
}
