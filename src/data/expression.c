// A recursive descent over text that formula_create has accepted, with muparser's precedence.
#include "data/expression.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/lanes.h"
#include "common/memory.h"
#include "data/number.h"
#include "data/words.h"

#define EACH(result)                                                                               \
  _Pragma("omp simd") for (int i = 0; i < count; i++) out[i] = (result);                           \
  break

void node_evaluate(const Node *node, const double *const operands[3], double *out, int count) {
  const double *a = operands[0], *b = operands[1], *c = operands[2];
  const MathFunction *f = node->function;
  switch (node->operation) {
  case NEGATE: EACH(-a[i]);
  case ADD: EACH(a[i] + b[i]);
  case SUBTRACT: EACH(a[i] - b[i]);
  case MULTIPLY: EACH(a[i] * b[i]);
  case DIVIDE: EACH(a[i] / b[i]);
  case POWER: EACH(pow(a[i], b[i]));
  case LESS: EACH(a[i] < b[i]);
  case AT_MOST: EACH(a[i] <= b[i]);
  case EQUAL: EACH(a[i] == b[i]);
  case UNEQUAL: EACH(a[i] != b[i]);
  case AND: EACH(a[i] != 0 && b[i] != 0);
  case OR: EACH(a[i] != 0 || b[i] != 0);
  case CHOOSE: EACH(a[i] != 0 ? b[i] : c[i]);
  case CALL:
    for (int i = 0; i < count; i++)
      out[i] = f->of_one   ? f->of_one(a[i])
               : f->of_two ? f->of_two(a[i], b[i])
                           : f->of_many((double[]){a[i], b[i]}, 2);
    break;
  default: EACH(node->number);
  }
}

typedef struct {
  Expression *expression;
  const Definition *definitions;
  int visible, *defined; // the definitions before this text; and the node of each, plus one
  const char *at;
  Status *status;
} Parser;

static bool same_node(const Node *a, const Node *b) {
  return a->operation == b->operation && a->depends == b->depends && a->function == b->function &&
         bits_of(a->number) == bits_of(b->number) &&
         !memcmp(a->operands, b->operands, sizeof a->operands);
}

static int add(Parser *p, Node node) {
  Expression *e = p->expression;
  for (int n = 0; n < e->count; n++)
    if (same_node(&e->nodes[n], &node)) return n;
  const Status room = GROW(e->nodes, e->count, e->capacity);
  if (room != OK) {
    *p->status = room;
    return -1;
  }
  e->nodes[e->count] = node;
  return e->count++;
}

static int leaf(Parser *p, Operation operation, int depends, double number) {
  return add(p, (Node){operation, depends, {-1, -1, -1}, number, NULL});
}

// Constants are folded, and a square is a product.
static int apply(Parser *p, Operation operation, const MathFunction *function, int a, int b,
                 int c) {
  if (*p->status != OK) return -1;
  const Node *nodes = p->expression->nodes;
  if (operation == POWER && nodes[b].operation == CONSTANT && nodes[b].number == 2)
    return apply(p, MULTIPLY, NULL, a, a, -1);
  Node node = {operation, 0, {a, b, c}, 0, function};
  const double *numbers[3];
  for (int n = 0; n < 3; n++) {
    const Node *operand = &nodes[max_int(node.operands[n], 0)];
    if (node.operands[n] >= 0) node.depends |= operand->depends;
    numbers[n] = &operand->number;
  }
  if (node.depends) return add(p, node);
  double value = 0;
  node_evaluate(&node, numbers, &value, 1);
  return leaf(p, CONSTANT, 0, value);
}

static bool takes(Parser *p, const char *symbol) {
  while (is_space(*p->at)) p->at++;
  bool found = strncmp(p->at, symbol, strlen(symbol)) == 0;
  if (found) p->at += strlen(symbol);
  return found;
}

static int choice(Parser *p);

static int call(Parser *p, const MathFunction *function) {
  takes(p, "(");
  int result = choice(p);
  if (function->of_one) result = apply(p, CALL, function, result, -1, -1);
  while (takes(p, ",")) {
    int next = choice(p);
    result = apply(p, CALL, function, result, next, -1);
  }
  takes(p, ")");
  return result;
}

static int named(Parser *p, const char *name) {
  for (int n = p->visible - 1; n >= 0; n--) {
    const Definition *definition = &p->definitions[n];
    if (strcmp(name, definition->name) != 0) continue;
    if (!definition->text) return leaf(p, FIELD, ON_FIELDS, n);
    Parser inner = {p->expression, p->definitions, n, p->defined, definition->text, p->status};
    if (!p->defined[n]) p->defined[n] = 1 + choice(&inner);
    return p->defined[n] - 1;
  }
  if (find_function(name)) return call(p, find_function(name));
  int variable = word_index("x y t", name);
  if (variable >= 0) return leaf(p, VARIABLE, 1 << variable, 0);
  return leaf(p, CONSTANT, 0, same_name(name, "pi") ? M_PI : M_E);
}

static int operand(Parser *p) {
  if (takes(p, "(")) {
    int inside = choice(p);
    takes(p, ")");
    return inside;
  }
  char word[MAX_FORMULA_LENGTH + 1];
  int length = operand_length(p->at);
  snprintf(word, sizeof word, "%.*s", length, p->at);
  p->at += length;
  double number = NAN;
  return is_letter(*word) ? named(p, word)
                          : leaf(p, CONSTANT, 0, number_parse(word, &number) ? number : NAN);
}

static int signed_power(Parser *p) {
  if (takes(p, "-")) return apply(p, NEGATE, NULL, signed_power(p), -1, -1);
  takes(p, "+");
  int base = operand(p);
  return takes(p, "^") ? apply(p, POWER, NULL, base, signed_power(p), -1) : base;
}

// From the loosest to the tightest; a longer symbol comes before its first character.
static const struct {
  const char *symbol;
  int level;
  Operation operation;
  bool swaps;
} BINARY[] = {{"||", 0, OR, false},      {"&&", 1, AND, false},     {"<=", 2, AT_MOST, false},
              {">=", 2, AT_MOST, true},  {"==", 2, EQUAL, false},   {"!=", 2, UNEQUAL, false},
              {"<", 2, LESS, false},     {">", 2, LESS, true},      {"+", 3, ADD, false},
              {"-", 3, SUBTRACT, false}, {"*", 4, MULTIPLY, false}, {"/", 4, DIVIDE, false}};

static int binary(Parser *p, int level) {
  if (level > BINARY[LENGTH(BINARY) - 1].level) return signed_power(p);
  int left = binary(p, level + 1);
  for (int n = 0; n < LENGTH(BINARY); n++) {
    if (BINARY[n].level != level || !takes(p, BINARY[n].symbol)) continue;
    int right = binary(p, level + 1);
    bool swaps = BINARY[n].swaps;
    left = apply(p, BINARY[n].operation, NULL, swaps ? right : left, swaps ? left : right, -1);
    n = -1;
  }
  return left;
}

static int choice(Parser *p) {
  int condition = binary(p, 0);
  if (!takes(p, "?")) return condition;
  int yes = choice(p);
  takes(p, ":");
  return apply(p, CHOOSE, NULL, condition, yes, choice(p));
}

Status expression_add(Expression *expression, const Formula *formula, int *result) {
  Status status = OK;
  int defined[MAX_NAMES] = {0};
  Parser parser = {expression, .defined = defined, .at = formula_text(formula), .status = &status};
  parser.definitions = formula_definitions(formula, &parser.visible);
  *result = choice(&parser);
  return status;
}
