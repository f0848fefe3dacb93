// Formulas as one graph of operations, for evaluating them over whole rows. Equal parts are shared,
// and each node knows what it depends on, so that it need be worked out no more often than that.
#pragma once

#include "data/functions.h"

enum { ON_X = 1, ON_Y = 2, ON_T = 4, ON_FIELDS = 8 };

// clang-format off
typedef enum {
  CONSTANT, VARIABLE, FIELD, // the leaves, which the caller fills
  NEGATE, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER,
  LESS, AT_MOST, EQUAL, UNEQUAL, AND, OR, CHOOSE, CALL,
} Operation;
// clang-format on

typedef struct {
  Operation operation;
  int depends;
  int operands[3]; // earlier nodes; -1 where there are fewer
  double number;   // of a constant; or the index of a field among the definitions
  const MathFunction *function;
} Node;

typedef struct {
  Node *nodes;
  int count, capacity;
} Expression;

// Adds the nodes of a formula, and gives that of its result. Start from zeros, and free the nodes.
Status expression_add(Expression *expression, const Formula *formula, int *result);

// out[i] for i < count, from the rows of the node's operands.
void node_evaluate(const Node *node, const double *const operands[3], double *out, int count);
