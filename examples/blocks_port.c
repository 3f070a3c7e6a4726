/* A port of the method `blocks`. Quoted headings are those of docs/specification/blocks.md.
 *
 *   cc -std=c11 -O2 -o blocks_port blocks_port.c
 *   refsynth tables --size 2 -o tables
 *   refsynth oracle --command "./blocks_port tables/width-2-ladder.json" --topology ladder:2 \
 *       --method blocks --option layout=paper --option breadth=0 --gate-for-gate --trace
 *
 * A request does not name its topology, so the arguments do: the table from "Devices", and for
 * grid:RxC also the number of columns, as in `./blocks_port tables/grid.json 6`. */
#include "port.h"

/* ---- "Devices" ---- */

enum { MAX_P = MAX_BOX_WIRES / 2 };

static int p;            /* The size of a block. */
static int grid_columns; /* C on a grid, and otherwise 0. */

/* ---- "The table" ---- */

typedef struct {
    uint32_t key;      /* Its digits as a binary number. */
    const char *boxes; /* Its list of boxes, still as JSON. */
} Entry;

static struct {
    Entry *entries; /* In the order of their keys. */
    int count;
} table[4]; /* For the Problems 1 to 3. */

static int box_wires(int problem) { return problem == 3 ? p : 2 * p; }
static int key_rows(int problem) { return problem == 1 ? 2 * p : p; }

static int compare_entries(const void *a, const void *b) {
    uint32_t left = ((const Entry *)a)->key, right = ((const Entry *)b)->key;
    return (left > right) - (left < right);
}

/* Each entry has a line of its own, so its boxes can stay unread until they are needed. */
static void index_problem(const char *text, int problem) {
    char heading[32];
    snprintf(heading, sizeof heading, "\n\"problem_%d\": {", problem);
    const char *line = strstr(text, heading);
    size_t digits = key_rows(problem) * p;
    Entry *entries = NULL;
    int count = 0;
    while (line && (line = strchr(line + 1, '\n')) && line[1] == '"') {
        const char *key = line + 2;
        if (strspn(key, "01") != digits || strncmp(key + digits, "\":", 2))
            fail("the table: a key of Problem %d must have %zu bits", problem, digits);
        entries = grow(entries, count, sizeof *entries);
        entries[count++] = (Entry){(uint32_t)strtoul(key, NULL, 2), key + digits + 2};
    }
    if (!count) fail("the table has no entries for Problem %d", problem);
    qsort(entries, count, sizeof *entries, compare_entries);
    table[problem].entries = entries;
    table[problem].count = count;
}

/* Returns whether the table is one for grids. */
static bool load_table(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) fail("cannot open %s; `refsynth tables -o DIR` writes the tables", path);
    Json json = {read_until(file, EOF), "the table"};
    if (ferror(file)) fail("cannot read %s", path);
    fclose(file);
    require_string(json, "format", "refsynth-boxes");
    int_field(json, "version", 1, 1);
    p = int_field(json, "p", 2, MAX_P);
    for (int problem = 1; problem <= 3; problem++) index_problem(json.at, problem);
    Json name = field(json, "name");
    return p == 4 && take(&name, "\"Grid");
}

/* The set of basis rows whose sum is `wanted`, as a mask, or -1 if there is none. For a whole
 * basis, this is `wanted` times its inverse. There are at most 16 sets to try. */
static int coordinates(int wanted, const int *basis, int count) {
    for (int set = 0; set < 1 << count; set++) {
        int sum = 0;
        for (int k = 0; k < count; k++)
            if (set >> k & 1) sum ^= basis[k];
        if (sum == wanted) return set;
    }
    return -1;
}

/* `instance` has the first p columns of each row, with column j as bit j. No key needs others. */
static uint32_t key_of(int problem, const int *instance) {
    int divisor[MAX_P], count = 0; /* E, A2 or the identity. */
    if (problem == 1) {
        for (int i = 0; i < 2 * p; i++)
            if (coordinates(instance[i], divisor, count) < 0) divisor[count++] = instance[i];
    } else {
        for (; count < p; count++) divisor[count] = problem == 2 ? instance[p + count] : 1 << count;
    }
    uint32_t key = 0;
    for (int i = 0; i < key_rows(problem); i++) {
        int quotient = coordinates(instance[i], divisor, count);
        if (count < p || quotient < 0) fail("the table: a box did not solve its problem");
        for (int j = 0; j < p; j++) key = key << 1 | (quotient >> j & 1);
    }
    return key;
}

static Json look_up(int problem, uint32_t key) {
    Entry wanted = {key, NULL};
    const Entry *entry = bsearch(&wanted, table[problem].entries, table[problem].count,
                                 sizeof wanted, compare_entries);
    if (!entry) fail("the table lacks a key of Problem %d", problem);
    return (Json){entry->boxes, "the table"};
}

/* ---- "Choosing a box" ---- */

enum { MAX_BOX_GATES = 64 };

/* A sum of powers of two, kept exact as the places of its ones, in rising order. */
typedef struct {
    int ones[MAX_BOX_WIRES], count;
} Lateness;

static void add_power(Lateness *sum, int exponent) {
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        if (sum->ones[i] == exponent)
            exponent++; /* A carry. */
        else
            sum->ones[kept++] = sum->ones[i];
    }
    sum->ones[kept] = exponent;
    sum->count = kept + 1;
    sort_ints(sum->ones, sum->count);
}

static bool less_late(Lateness a, Lateness b) {
    int i = a.count - 1, j = b.count - 1;
    for (; i >= 0 && j >= 0; i--, j--)
        if (a.ones[i] != b.ones[j]) return a.ones[i] < b.ones[j];
    return j >= 0;
}

/* `times` starts at the wire `first`. */
static void advance_times(int *times, int first, Gates box) {
    for (int i = 0; i < box.count; i++) {
        int c = box.at[i].a - first, t = box.at[i].b - first;
        times[c] = times[t] = max(times[c], times[t]) + 1;
    }
}

static Lateness lateness_of(Gates box, const int *times, int first, int wires) {
    int after[MAX_BOX_WIRES];
    memcpy(after, times + first, wires * sizeof *after);
    advance_times(after, first, box);
    Lateness sum = {{0}, 0};
    for (int k = 0; k < wires; k++) add_power(&sum, after[k]);
    return sum;
}

/* Reads a box into `room`, and moves wire k of the table to the wire first + f[k]. */
static Gates read_box(Json *entry, int first, int wires, const int *f, Gate *room) {
    int count;
    for (count = 0; next_item(entry, count); count++) {
        if (count == MAX_BOX_GATES) fail("the table: a box has over %d gates", MAX_BOX_GATES);
        Gate gate = read_pair(entry, wires);
        room[count] = cx(first + f[gate.a], first + f[gate.b]);
    }
    return (Gates){room, count};
}

/* Chooses and applies a box for the wires from `first` on. The instance is their rows, in the
 * order f, on the columns whose numbers are their least labels. */
static void solve(Stage *stage, int *times, int problem, int round, int first, const int *f) {
    int wires = box_wires(problem), columns[MAX_BOX_WIRES], instance[MAX_BOX_WIRES] = {0};
    memcpy(columns, stage->labels + first, wires * sizeof *columns);
    sort_ints(columns, wires);
    for (int k = 0; k < wires; k++)
        for (int j = 0; j < p; j++) instance[k] |= bit(stage->rows, first + f[k], columns[j]) << j;

    Json entry = look_up(problem, key_of(problem, instance));
    Gate room[MAX_BOX_GATES], best_room[MAX_BOX_GATES];
    Gates best = {best_room, 0};
    Lateness least = {{0}, 0};
    for (int i = 0; next_item(&entry, i); i++) {
        Gates box = read_box(&entry, first, wires, f, room);
        Lateness lateness = lateness_of(box, times, first, wires);
        if (i == 0 || less_late(lateness, least)) {
            least = lateness;
            best.count = box.count;
            memcpy(best.at, box.at, box.count * sizeof(Gate));
        }
    }
    advance_times(times, 0, best);
    add_box(stage, round, first, wires, best);
}

/* ---- "Sorting" ---- */

static const int *wire_order(int block); /* f, from "Grids". */

static bool in_order(const int *upper, const int *lower) {
    for (int i = 0; i < p; i++)
        for (int j = 0; j < p; j++)
            if (upper[i] > lower[j]) return false;
    return true;
}

static void sort_blocks(Stage *stage, int *times, int problem) {
    int m = stage->rows.rows / p;
    for (int t = 0; t < m; t++)
        for (int i = t % 2; i + 1 < m; i += 2)
            if (!in_order(stage->labels + p * i, stage->labels + p * (i + 1)))
                solve(stage, times, problem, t, p * i, wire_order(i));
}

/* ---- "The algorithm" ---- */

static const int UNMOVED[MAX_BOX_WIRES] = {0, 1, 2, 3, 4, 5, 6, 7};

/* Fills the three stages, and returns the reduction. */
static Gates reduce(Matrix m, Stage stages[3]) {
    int n = m.rows, *times = allocate(n, sizeof *times);
    Stage *clearing = &stages[0], *reversal = &stages[1], *finish = &stages[2];

    *clearing = begin_clearing("block-clearing", m);
    sort_blocks(clearing, times, 1);

    *reversal = begin_reversal("block-reversal", m, clearing);
    sort_blocks(reversal, times, 2);

    int *labels = allocate(n, sizeof *labels);
    for (int w = 0; w < n; w++) labels[w] = w;
    *finish = begin_stage("block-finish", reversal->rows, labels);
    for (int first = 0; first < n; first += p) solve(finish, times, 3, 0, first, UNMOVED);
    if (!same_matrix(finish->rows, identity_matrix(n)))
        fail("the table: a box did not solve its problem");

    Gates reduction = {0};
    for (int i = 0; i < 3; i++) {
        stages[i].block_size = p;
        extend(&reduction, stages[i].gates);
    }
    return reduction;
}

/* ---- "Grids" ---- */

/* q(w). A band is two rows of the grid, and the odd bands run from right to left. */
static int qubit_of(int wire) {
    if (!grid_columns) return wire;
    int per_band = grid_columns / 2, block = wire / 4, corner = wire % 4;
    int band = block / per_band, place = block % per_band;
    if (band % 2) place = per_band - 1 - place;
    return (2 * band + corner / 2) * grid_columns + 2 * place + corner % 2;
}

static const int *wire_order(int block) {
    static const int RIGHT[] = {0, 2, 1, 3, 4, 6, 5, 7}, LEFT[] = {1, 3, 0, 2, 5, 7, 4, 6};
    int per_band = grid_columns / 2;
    if (!grid_columns || (block + 1) % per_band == 0) return UNMOVED;
    return block / per_band % 2 ? LEFT : RIGHT;
}

/* ---- "The trace", and the reply ---- */

static void write_trace(Matrix m, Stage stages[3], const int *qubits) {
    open_trace(1, m, stages, 3);
    if (grid_columns) {
        printf(",\"qubits\":");
        write_ints(qubits, m.rows);
    }
    putchar('}');
}

static void answer(Json request) {
    require_string(request, "kind", "linear");
    int n = int_field(request, "n", 0, MAX_QUBITS), unit = grid_columns ? 2 * grid_columns : p;
    if (n % unit) fail("n: this layout needs a multiple of %d, not %d", unit, n);
    bool trace = flag(request, "trace");
    Matrix target = read_matrix(field(request, "matrix"), n, n), m = zero_matrix(n, n);

    int *q = allocate(n, sizeof *q);
    for (int w = 0; w < n; w++) q[w] = qubit_of(w);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) set_bit(m, i, j, bit(target, q[i], q[j]));

    Stage stages[3];
    Gates circuit = backwards(reduce(m, stages));
    for (int i = 0; i < circuit.count; i++)
        circuit.at[i] = cx(q[circuit.at[i].a], q[circuit.at[i].b]);
    check_edges(request, n, circuit);

    printf("{\"gates\":");
    write_gates(circuit);
    if (trace) write_trace(m, stages, q);
    putchar('}');
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) fail("usage: blocks_port TABLE.json [GRID_COLUMNS]");
    if (argc == 3) {
        Json columns = {argv[2], "GRID_COLUMNS"};
        grid_columns = read_int(&columns, 2, MAX_QUBITS / 2);
        if (peek(&columns) || grid_columns % 2) fail("GRID_COLUMNS: expected an even number");
    }
    bool for_grids = load_table(argv[1]);
    if (for_grids && !grid_columns) fail("a table for grids needs GRID_COLUMNS after it");
    if (!for_grids && grid_columns) fail("GRID_COLUMNS needs grid.json or grid-diagonals.json");
    return serve(answer);
}
