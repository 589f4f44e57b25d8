#include "mesh/program.h"

#include "base/lanes.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

typedef enum { UNIFORM, INPUT, OPERATION, STAGES } stage;

static bool is_split(const hx_vertex *vertex, bool split_places)
{
    return split_places && vertex->depends == HX_ON_PLACE;
}

static stage stage_of(const hx_vertex *vertex, bool split_places)
{
    if (!(vertex->depends & ~HX_ON_UNIFORM))
        return UNIFORM;
    return vertex->op == HX_OP_SLOT || is_split(vertex, split_places) ? INPUT : OPERATION;
}

static bool *find_needed(const hx_graph *graph, const int *outputs, int count, bool split_places)
{
    bool *needed = hx_allocate((size_t)graph->count, sizeof *needed);
    for (int n = 0; n < count; n++)
        needed[outputs[n]] = true;
    for (int index = graph->count - 1; index >= 0; index--) {
        const hx_vertex *vertex = &graph->vertices[index];
        for (int n = 0; needed[index] && !is_split(vertex, split_places) && n < vertex->operand_count; n++)
            needed[vertex->operands[n]] = true;
    }
    return needed;
}

static void add_step(hx_program *program, hx_vertex step, int index, bool split_places, int *registers)
{
    if (is_split(&step, split_places)) {
        step =
            (hx_vertex){HX_OP_SLOT, .input = {HX_INPUT_PLACE, program->place_count}, .depends = HX_ON_PLACE};
        *HX_APPEND(program->places, program->place_count) = index;
    }
    for (int n = 0; n < step.operand_count; n++)
        step.operands[n] = registers[step.operands[n]];
    program->reads_place |= (step.depends & HX_ON_PLACE) != 0;
    registers[index] = program->count;
    *HX_APPEND(program->steps, program->count) = step;
}

hx_program hx_program_compile(const hx_graph *graph, const int *outputs, int count, bool split_places)
{
    hx_program program = {.outputs = hx_allocate((size_t)count, sizeof(int)), .output_count = count};
    bool *needed = find_needed(graph, outputs, count, split_places);
    int *registers = hx_allocate((size_t)graph->count, sizeof *registers);
    for (stage now = UNIFORM; now < STAGES; now++) {
        program.first_input = program.first_operation;
        program.first_operation = program.count;
        for (int index = 0; index < graph->count; index++)
            if (needed[index] && stage_of(&graph->vertices[index], split_places) == now)
                add_step(&program, graph->vertices[index], index, split_places, registers);
    }
    program.spread = hx_allocate((size_t)program.count, sizeof *program.spread);
    for (int n = 0; n < count; n++)
        program.spread[program.outputs[n] = registers[outputs[n]]] = true;
    for (int index = program.first_operation; index < program.count; index++)
        for (int n = 0; n < program.steps[index].operand_count; n++)
            program.spread[program.steps[index].operands[n]] = true;
    free(registers);
    free(needed);
    return program;
}

void hx_program_free(hx_program *program)
{
    free(program->steps);
    free(program->outputs);
    free(program->spread);
    free(program->places);
}

hx_register *hx_program_registers(const hx_program *program)
{
    return hx_allocate_aligned((size_t)program->count, sizeof(hx_register));
}

static double evaluate(const hx_vertex *step, double first, double second, double third)
{
    if (step->op == HX_OP_FIELD)
        return hx_field_value(step->field, (double[]){first, second, third});
    return step->op != HX_OP_IF ? hx_op_apply(step->op, first, second) : first != 0 ? second : third;
}

static double uniform_value(const hx_vertex *step, const double *uniform, hx_register *registers)
{
    const int *from = step->operands;
    if (step->op == HX_OP_NUMBER || step->op == HX_OP_SLOT)
        return step->op == HX_OP_NUMBER ? step->number : uniform[step->input.index];
    return evaluate(step, *registers[from[0]], *registers[from[1]], *registers[from[2]]);
}

uint64_t hx_program_switches(const hx_program *program, const double *uniform, hx_register *registers)
{
    uint64_t digest = 0;
    for (int index = 0; index < program->first_input; index++) {
        double value = registers[index][0] = uniform_value(&program->steps[index], uniform, registers);
        if (hx_op_is_relation(program->steps[index].op))
            digest = digest * UINT64_C(0x9E3779B97F4A7C15) + (value != 0);
    }
    return digest;
}

void hx_program_prepare(const hx_program *program, const double *uniform, hx_register *registers)
{
    for (int index = 0; index < program->first_input; index++) {
        double value = registers[index][0] = uniform_value(&program->steps[index], uniform, registers);
        for (int lane = 0; lane < HX_PROGRAM_LANES && program->spread[index]; lane++)
            registers[index][lane] = value;
    }
}

#define EACH_GROUP(formula)                                                                                  \
    for (size_t lane = 0; lane < lanes; lane += HX_LANES) {                                                  \
        hx_lanes a = HX_AT(first + lane), b = HX_AT(second + lane);                                          \
        (void)b;                                                                                             \
        HX_AT(result + lane) = (formula);                                                                    \
    }                                                                                                        \
    return

#define EACH_LANE(formula)                                                                                   \
    for (size_t group = 0; group < lanes; group += HX_LANES) {                                               \
        double results[HX_LANES];                                                                            \
        HX_EACH_LANE (member) {                                                                              \
            double a = (first + group)[member], b = (second + group)[member], c = (third + group)[member];   \
            (void)c;                                                                                         \
            results[member] = (formula);                                                                     \
        }                                                                                                    \
        HX_AT(result + group) = HX_AT(results);                                                              \
    }                                                                                                        \
    return

/* Cheap operators run over whole groups of lanes. */
HX_INLINE void run_step(const hx_vertex *step, double *restrict result, const double *first,
                        const double *second, const double *third, size_t lanes)
{
    /* clang-format off */
    switch (step->op) {
    case HX_OP_ADD:      EACH_GROUP(a + b);
    case HX_OP_SUBTRACT: EACH_GROUP(a - b);
    case HX_OP_MULTIPLY: EACH_GROUP(a * b);
    case HX_OP_DIVIDE:   EACH_GROUP(a / b);
    case HX_OP_ABS:      EACH_GROUP(HX_MAGNITUDE(a));
    case HX_OP_MAX:      EACH_LANE(a > b || isnan(a) ? a : b);
    case HX_OP_LT:       EACH_LANE(a < b ? 1.0 : 0.0);
    case HX_OP_LEQ:      EACH_LANE(a <= b ? 1.0 : 0.0);
    case HX_OP_GT:       EACH_LANE(a > b ? 1.0 : 0.0);
    case HX_OP_GEQ:      EACH_LANE(a >= b ? 1.0 : 0.0);
    case HX_OP_NEQ:      EACH_LANE(a != b ? 1.0 : 0.0);
    case HX_OP_IF:       EACH_LANE(a != 0 ? b : c);
    default: break;
    }
    /* clang-format on */
    for (size_t lane = 0; lane < lanes; lane++)
        result[lane] = evaluate(step, first[lane], second[lane], third[lane]);
}

HX_VECTORISED static void run_steps(const hx_program *program, hx_register *registers, uint32_t lanes)
{
    for (int index = program->first_operation; index < program->count; index++) {
        const int *from = program->steps[index].operands;
        run_step(&program->steps[index], registers[index], registers[from[0]], registers[from[1]],
                 registers[from[2]], lanes);
    }
}

void hx_program_run(const hx_program *program, hx_register *registers, uint32_t lanes)
{
    run_steps(program, registers, lanes);
}
