/* What blocks_port.c and maslov_yang_port.c share: bit rows, gate lists, the labels and stages of
 * docs/specification/kms.md, and the JSON of oracle.md and traces.md beside it. */
#ifndef PORT_H
#define PORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_QUBITS = 2048, MAX_BOX_WIRES = 8, MAX_NESTING = 32 };

/* ---- Errors and memory ---- */

static jmp_buf next_request;
static bool serving;

/* Replies with an error and abandons the request; before serve(), exits with status 2.
 * The message must need no JSON escapes. */
static inline _Noreturn void fail(const char *format, ...) {
    FILE *out = serving ? stdout : stderr;
    va_list arguments;
    va_start(arguments, format);
    fputs(serving ? "{\"error\":\"" : "error: ", out);
    vfprintf(out, format, arguments);
    fputs(serving ? "\"}" : "\n", out);
    va_end(arguments);
    if (serving) longjmp(next_request, 1);
    exit(2);
}

typedef union Chunk {
    union Chunk *previous;
    max_align_t alignment;
} Chunk;

static Chunk *last_chunk;

/* Zeroed memory. What a request allocates is freed after its reply. */
static inline void *allocate(size_t count, size_t size) {
    bool fits = count <= (SIZE_MAX - sizeof(Chunk)) / size;
    Chunk *chunk = fits ? calloc(1, sizeof(Chunk) + count * size) : NULL;
    if (!chunk) fail("out of memory");
    chunk->previous = last_chunk;
    last_chunk = chunk;
    return chunk + 1;
}

static inline void free_back_to(const Chunk *mark) {
    while (last_chunk != mark) {
        Chunk *previous = last_chunk->previous;
        free(last_chunk);
        last_chunk = previous;
    }
}

/* Makes room for one more item in an array that starts as NULL and grows only through this call. */
static inline void *grow(void *items, size_t count, size_t size) {
    if (count & (count - 1)) return items; /* It is full only at 0 and at powers of two. */
    void *larger = allocate(count ? 2 * count : 1, size);
    return count ? memcpy(larger, items, count * size) : larger;
}

static inline int min(int a, int b) { return a < b ? a : b; }
static inline int max(int a, int b) { return a > b ? a : b; }

static inline int compare_ints(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static inline void sort_ints(int *values, int count) {
    qsort(values, count, sizeof *values, compare_ints);
}

static inline int *copy_ints(const int *values, int count) {
    return memcpy(allocate(count, sizeof *values), values, count * sizeof *values);
}

/* n - 1, ..., 0 */
static inline int *falling_ints(int n) {
    int *values = allocate(n, sizeof *values);
    for (int i = 0; i < n; i++) values[i] = n - 1 - i;
    return values;
}

/* ---- Bit rows ---- */

/* Column j is bit j % 64 of word j / 64 of its row. Assignment shares the bits. */
typedef struct {
    int rows, columns, words;
    uint64_t *bits;
} Matrix;

static inline Matrix zero_matrix(int rows, int columns) {
    int words = (columns + 63) / 64;
    return (Matrix){rows, columns, words, allocate((size_t)rows * words, sizeof(uint64_t))};
}

static inline uint64_t *row(Matrix m, int i) { return m.bits + (size_t)i * m.words; }
static inline bool bit(Matrix m, int i, int j) { return row(m, i)[j / 64] >> j % 64 & 1; }

static inline void set_bit(Matrix m, int i, int j, bool value) {
    row(m, i)[j / 64] ^= (uint64_t)(bit(m, i, j) != value) << j % 64;
}

static inline Matrix identity_matrix(int n) {
    Matrix m = zero_matrix(n, n);
    for (int i = 0; i < n; i++) set_bit(m, i, i, 1);
    return m;
}

static inline Matrix copy_matrix(Matrix m) {
    Matrix copy = zero_matrix(m.rows, m.columns);
    memcpy(copy.bits, m.bits, (size_t)m.rows * m.words * sizeof *m.bits);
    return copy;
}

static inline bool same_matrix(Matrix a, Matrix b) {
    return !memcmp(a.bits, b.bits, (size_t)a.rows * a.words * sizeof *a.bits);
}

/* Adds row i of `from` to row j of `to`. */
static inline void add_row(Matrix from, int i, Matrix to, int j) {
    for (int k = 0; k < to.words; k++) row(to, j)[k] ^= row(from, i)[k];
}

static inline void swap_rows(Matrix a, int i, Matrix b, int j) {
    for (int k = 0; k < a.words; k++) {
        uint64_t word = row(a, i)[k];
        row(a, i)[k] = row(b, j)[k];
        row(b, j)[k] = word;
    }
}

/* The number of columns in which both row i of a and row j of b have a 1. */
static inline int common_ones(Matrix a, int i, Matrix b, int j) {
    int count = 0;
    for (int k = 0; k < a.words; k++)
        for (uint64_t word = row(a, i)[k] & row(b, j)[k]; word; word &= word - 1) count++;
    return count;
}

/* The highest column in which row i has a 1, or -1. */
static inline int highest_one(Matrix m, int i) {
    int k = m.words - 1, j = 63;
    while (k >= 0 && !row(m, i)[k]) k--;
    if (k < 0) return -1;
    while (!(row(m, i)[k] >> j)) j--;
    return 64 * k + j;
}

/* ---- Gates ---- */

typedef enum { CX, H, S, SDG, X, Y, Z } GateName;

typedef struct {
    GateName name;
    int a, b; /* The control and the target. A one-qubit gate has its wire in both. */
} Gate;

typedef struct {
    Gate *at;
    int count;
} Gates;

static inline Gate cx(int control, int target) { return (Gate){CX, control, target}; }
static inline Gate one_qubit(GateName name, int wire) { return (Gate){name, wire, wire}; }

static inline void append(Gates *list, Gate gate) {
    list->at = grow(list->at, list->count, sizeof gate);
    list->at[list->count++] = gate;
}

static inline void extend(Gates *list, Gates more) {
    for (int i = 0; i < more.count; i++) append(list, more.at[i]);
}

/* A view, not to be appended to, of the places from `start` up to end - 1, as far as they exist. */
static inline Gates slice(Gates list, int start, int end) {
    start = max(start, 0);
    end = min(end, list.count);
    return start < end ? (Gates){list.at + start, end - start} : (Gates){0};
}

static inline Gates backwards(Gates list) {
    Gates result = {0};
    for (int i = list.count - 1; i >= 0; i--) append(&result, list.at[i]);
    return result;
}

static inline void apply_cnots(Matrix m, Gates list) {
    for (int i = 0; i < list.count; i++) add_row(m, list.at[i].a, m, list.at[i].b);
}

/* ---- Stages and labels ---- */

typedef struct {
    int round, first_wire, wire_count;
    int start, end;            /* Its places in the gates of the stage. */
    int labels[MAX_BOX_WIRES]; /* Those of its wires afterwards. */
} Box;

typedef struct {
    const char *name;
    Matrix start_rows, rows; /* As the stage begins, and after the boxes so far. */
    int *start_labels, *labels;
    Matrix basis;   /* Absent if its bits are NULL. */
    int block_size; /* Absent if 0. */
    Gates gates;
    Box *boxes;
    int box_count;
} Stage;

static inline Stage begin_stage(const char *name, Matrix rows, int *labels) {
    return (Stage){.name = name,
                   .start_rows = copy_matrix(rows),
                   .rows = copy_matrix(rows),
                   .start_labels = labels,
                   .labels = copy_ints(labels, rows.rows)};
}

/* Applies a box to the rows, puts the labels of its wires in rising order, and records it. */
static inline void add_box(Stage *stage, int round, int first_wire, int wire_count, Gates gates) {
    int start = stage->gates.count;
    Box box = {round, first_wire, wire_count, start, start + gates.count, {0}};
    apply_cnots(stage->rows, gates);
    extend(&stage->gates, gates);
    sort_ints(stage->labels + first_wire, wire_count);
    memcpy(box.labels, stage->labels + first_wire, wire_count * sizeof(int));
    stage->boxes = grow(stage->boxes, stage->box_count, sizeof box);
    stage->boxes[stage->box_count++] = box;
}

/* kms.md, "Labels": a stage that starts with the coordinates C, labels and basis B of M = CB. */
static inline Stage begin_clearing(const char *name, Matrix m) {
    int n = m.rows, *labels = allocate(n, sizeof *labels);
    Matrix rest = copy_matrix(m), basis = zero_matrix(n, n), coordinates = zero_matrix(n, n);
    for (int i = n - 1; i >= 0; i--) {
        for (;;) {
            int h = highest_one(rest, i), k = n - 1 - h;
            if (h < 0) fail("the matrix is singular: row %d is a sum of rows below it", i);
            set_bit(coordinates, i, k, 1);
            if (highest_one(basis, k) < 0) {
                add_row(rest, i, basis, k);
                labels[i] = k;
                break;
            }
            add_row(basis, k, rest, i);
        }
    }
    Stage stage = begin_stage(name, coordinates, labels);
    stage.basis = basis;
    return stage;
}

/* A stage that starts with N, which is M after `clearing`, and the label n - 1 - w on wire w. */
static inline Stage begin_reversal(const char *name, Matrix m, const Stage *clearing) {
    Matrix northwest = copy_matrix(m);
    apply_cnots(northwest, clearing->gates);
    return begin_stage(name, northwest, falling_ints(m.rows));
}

/* ---- Reading JSON ---- */

typedef struct {
    const char *at;
    const char *what; /* Names the text in errors. */
} Json;

static inline char peek(Json *json) {
    json->at += strspn(json->at, " \t\r\n");
    return *json->at;
}

static inline bool take(Json *json, const char *token) {
    peek(json);
    if (strncmp(json->at, token, strlen(token))) return false;
    json->at += strlen(token);
    return true;
}

static inline void expect(Json *json, const char *token) {
    if (!take(json, token)) fail("%s: expected '%s'", json->what, token);
}

/* Steps to item i of an array or an object, or past its closing bracket if there is none. */
static inline bool next_in(Json *json, int i, const char *open, const char *close) {
    if (i == 0) expect(json, open);
    if (take(json, close)) return false;
    if (i > 0 && !take(json, ",")) fail("%s: expected ',' or '%s'", json->what, close);
    return true;
}

static inline bool next_item(Json *json, int i) { return next_in(json, i, "[", "]"); }
static inline bool next_field(Json *json, int i) { return next_in(json, i, "{", "}"); }

/* Returns the start of a string, with its escapes as they are written. */
static inline const char *read_string(Json *json, size_t *length) {
    if (!take(json, "\"")) fail("%s: expected a string", json->what);
    const char *start = json->at;
    for (; *json->at != '"'; json->at++) {
        if (*json->at == '\\') json->at++;
        if (!*json->at) fail("%s: a string does not end", json->what);
    }
    *length = json->at++ - start;
    return start;
}

static inline int read_int(Json *json, int least, int most) {
    char *end;
    peek(json);
    long value = strtol(json->at, &end, 10);
    if (end == json->at || strspn(end, ".eE") || value < least || value > most)
        fail("%s: expected an integer from %d to %d", json->what, least, most);
    json->at = end;
    return (int)value;
}

/* Reads [control, target] on two of so many wires. */
static inline Gate read_pair(Json *json, int wires) {
    expect(json, "[");
    int control = read_int(json, 0, wires - 1);
    expect(json, ",");
    int target = read_int(json, 0, wires - 1);
    expect(json, "]");
    if (control == target) fail("%s: a pair has wire %d twice", json->what, control);
    return cx(control, target);
}

static inline void skip_value(Json *json, int depth) {
    size_t length;
    if (depth > MAX_NESTING) fail("%s: nested too deeply", json->what);
    if (peek(json) == '"') {
        read_string(json, &length);
    } else if (peek(json) == '[') {
        for (int i = 0; next_item(json, i); i++) skip_value(json, depth + 1);
    } else if (peek(json) == '{') {
        for (int i = 0; next_field(json, i); i++) {
            read_string(json, &length);
            expect(json, ":");
            skip_value(json, depth + 1);
        }
    } else if (!take(json, "true") && !take(json, "false") && !take(json, "null")) {
        length = strspn(json->at, "+-.0123456789eE");
        if (!length) fail("%s: expected a value", json->what);
        json->at += length;
    }
}

/* The value of a field of an object. Its `at` is NULL if there is no such field. */
static inline Json optional_field(Json object, const char *name) {
    for (int i = 0; next_field(&object, i); i++) {
        size_t length;
        const char *key = read_string(&object, &length);
        expect(&object, ":");
        if (length == strlen(name) && !memcmp(key, name, length)) return (Json){object.at, name};
        skip_value(&object, 0);
    }
    return (Json){NULL, name};
}

static inline Json field(Json object, const char *name) {
    Json value = optional_field(object, name);
    if (!value.at) fail("%s has no field '%s'", object.what, name);
    return value;
}

static inline bool flag(Json object, const char *name) {
    Json value = optional_field(object, name);
    if (!value.at || take(&value, "false")) return false;
    if (!take(&value, "true")) fail("%s: expected true or false", name);
    return true;
}

static inline int int_field(Json object, const char *name, int least, int most) {
    Json value = field(object, name);
    return read_int(&value, least, most);
}

static inline void require_string(Json object, const char *name, const char *wanted) {
    Json value = field(object, name);
    size_t length;
    const char *text = read_string(&value, &length);
    if (length != strlen(wanted) || memcmp(text, wanted, length))
        fail("%s: expected '%s'", name, wanted);
}

static inline Matrix read_matrix(Json json, int rows, int columns) {
    Matrix m = zero_matrix(rows, columns);
    int i;
    for (i = 0; next_item(&json, i); i++) {
        if (i == rows) fail("%s: more than %d rows", json.what, rows);
        size_t length;
        const char *digits = read_string(&json, &length);
        if (length != (size_t)columns || strspn(digits, "01") != length)
            fail("%s: row %d must have %d digits, each 0 or 1", json.what, i, columns);
        for (int j = 0; j < columns; j++) set_bit(m, i, j, digits[j] == '1');
    }
    if (i < rows) fail("%s: expected %d rows, not %d", json.what, rows, i);
    return m;
}

/* Fails unless the request's edges allow each CNOT of the circuit. Ancillas are left idle. */
static inline void check_edges(Json request, int n, Gates circuit) {
    Matrix allowed = zero_matrix(n, n);
    bool directed = flag(request, "directed");
    Json edges = field(request, "edges");
    for (int i = 0; next_item(&edges, i); i++) {
        Gate edge = read_pair(&edges, INT32_MAX);
        if (edge.a >= n || edge.b >= n) continue;
        set_bit(allowed, edge.a, edge.b, 1);
        if (!directed) set_bit(allowed, edge.b, edge.a, 1);
    }
    for (int i = 0; i < circuit.count; i++) {
        Gate gate = circuit.at[i];
        if (gate.name == CX && !bit(allowed, gate.a, gate.b))
            fail("edges: the circuit needs cx %d %d, which the device lacks", gate.a, gate.b);
    }
}

/* ---- Writing JSON. Nothing here allocates or fails, so a reply is never cut short. ---- */

static inline void write_comma(int i) {
    if (i > 0) putchar(',');
}

static inline void write_ints(const int *values, int count) {
    putchar('[');
    for (int i = 0; i < count; i++) printf(i ? ",%d" : "%d", values[i]);
    putchar(']');
}

static inline void write_rows(Matrix m, int first, int count) {
    putchar('[');
    for (int i = 0; i < count; i++) {
        write_comma(i);
        putchar('"');
        for (int j = 0; j < m.columns; j++) putchar('0' + bit(m, first + i, j));
        putchar('"');
    }
    putchar(']');
}

static inline void write_matrix(Matrix m) { write_rows(m, 0, m.rows); }

static inline void write_gates(Gates list) {
    static const char *const names[] = {"cx", "h", "s", "sdg", "x", "y", "z"};
    putchar('[');
    for (int i = 0; i < list.count; i++) {
        Gate gate = list.at[i];
        write_comma(i);
        printf("[\"%s\",%d", names[gate.name], gate.a);
        if (gate.name == CX) printf(",%d", gate.b);
        putchar(']');
    }
    putchar(']');
}

/* Applies the box to the rows, and writes it with the result. */
static inline void write_box(const Box *box, Gates gates, Matrix rows) {
    apply_cnots(rows, gates);
    printf("{\"round\":%d,\"wires\":[", box->round);
    for (int k = 0; k < box->wire_count; k++) printf(k ? ",%d" : "%d", box->first_wire + k);
    printf("],\"gates\":[");
    for (int k = 0; k < gates.count; k++)
        printf(k ? ",[%d,%d]" : "[%d,%d]", gates.at[k].a, gates.at[k].b);
    printf("],\"rows\":");
    write_rows(rows, box->first_wire, box->wire_count);
    printf(",\"labels\":");
    write_ints(box->labels, box->wire_count);
    putchar('}');
}

/* Replays the boxes on `start_rows`, so a stage can be written only once. */
static inline void write_stage(Stage *stage) {
    int n = stage->rows.rows;
    printf("{\"name\":\"%s\",\"rows\":", stage->name);
    write_matrix(stage->start_rows);
    printf(",\"labels\":");
    write_ints(stage->start_labels, n);
    if (stage->basis.bits) {
        printf(",\"basis\":");
        write_matrix(stage->basis);
    }
    if (stage->block_size) {
        printf(",\"blocks\":[");
        for (int w = 0; w < n; w += stage->block_size) printf(w ? ",%d" : "%d", stage->block_size);
        putchar(']');
    }
    printf(",\"boxes\":[");
    for (int i = 0; i < stage->box_count; i++) {
        const Box *box = &stage->boxes[i];
        write_comma(i);
        write_box(box, slice(stage->gates, box->start, box->end), stage->start_rows);
    }
    printf("]}");
}

/* Starts the field `trace` of a reply. The caller adds its own fields and the closing brace. */
static inline void open_trace(int version, Matrix matrix, Stage *stages, int stage_count) {
    printf(",\"trace\":{\"format\":\"refsynth-trace\",\"version\":%d,\"matrix\":", version);
    write_matrix(matrix);
    printf(",\"stages\":[");
    for (int i = 0; i < stage_count; i++) {
        write_comma(i);
        write_stage(&stages[i]);
    }
    putchar(']');
}

/* ---- The protocol ---- */

/* Reads up to the character `end`, or to the end of the file. */
static inline char *read_until(FILE *file, int end) {
    char *text = NULL;
    for (size_t length = 0;; length++) {
        int c = getc(file);
        text = grow(text, length, 1);
        if (c == EOF || c == end) return text;
        text[length] = c ? (char)c : '\1'; /* Keeps a NUL from hiding the rest of the text. */
    }
}

static inline void serve_line(void (*answer)(Json request)) {
    Json request = {read_until(stdin, '\n'), "the request"};
    if (!peek(&request)) return;
    Json rest = request;
    skip_value(&rest, 0);
    if (peek(&rest)) fail("the request: text follows its end");
    answer(request);
    putchar('\n');
}

/* Gives each line of standard input to `answer`, which writes one JSON object or calls fail(). */
static inline int serve(void (*answer)(Json request)) {
    const Chunk *const kept = last_chunk;
    serving = true;
    while (!feof(stdin) && !ferror(stdin) && !ferror(stdout)) {
        if (setjmp(next_request) == 0)
            serve_line(answer);
        else
            putchar('\n');
        fflush(stdout);
        free_back_to(kept);
    }
    free_back_to(NULL);
    return ferror(stdin) || ferror(stdout);
}

#endif
