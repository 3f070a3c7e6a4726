/* A port of the method `maslov-yang`. Quoted headings are from docs/specification/maslov-yang.md.
 *
 *   cc -std=c11 -O2 -o maslov_yang_port maslov_yang_port.c
 *   refsynth oracle --command ./maslov_yang_port --topology line --method maslov-yang \
 *       --gate-for-gate --trace
 */
#include "port.h"

/* ---- "Notation" ---- */

/* A tableau is stored by columns, so that a gate changes 64 of its rows at once: x_r[a] is
 * bit(x, a, r), z_r[a] is bit(z, a, r), and s_r is bit(signs, 0, r). */
typedef struct {
    int n;
    Matrix x, z, signs;
} Tableau;

static Tableau zero_tableau(int n) {
    return (Tableau){n, zero_matrix(n, 2 * n), zero_matrix(n, 2 * n), zero_matrix(1, 2 * n)};
}

static Tableau identity_tableau(int n) {
    Tableau t = zero_tableau(n);
    for (int a = 0; a < n; a++) {
        set_bit(t.x, a, a, 1);
        set_bit(t.z, a, n + a, 1);
    }
    return t;
}

static Tableau copy_tableau(Tableau t) {
    return (Tableau){t.n, copy_matrix(t.x), copy_matrix(t.z), copy_matrix(t.signs)};
}

/* The entry in row r and column c, where a row is its x bits, its z bits and its sign. */
static bool entry(Tableau t, int r, int c) {
    return c < t.n ? bit(t.x, c, r) : c < 2 * t.n ? bit(t.z, c - t.n, r) : bit(t.signs, 0, r);
}

static void set_entry(Tableau t, int r, int c, bool value) {
    set_bit(c < t.n ? t.x : c < 2 * t.n ? t.z : t.signs, c == 2 * t.n ? 0 : c % t.n, r, value);
}

static void apply_gate(Tableau t, Gate gate) {
    uint64_t *xa = row(t.x, gate.a), *za = row(t.z, gate.a), *sign = row(t.signs, 0);
    uint64_t *xb = row(t.x, gate.b), *zb = row(t.z, gate.b);
    for (int k = 0; k < t.signs.words; k++) {
        uint64_t x = xa[k], z = za[k];
        switch (gate.name) {
        case H:   sign[k] ^= x & z;  xa[k] = z; za[k] = x; break;
        case S:   sign[k] ^= x & z;  za[k] ^= x; break;
        case SDG: sign[k] ^= x & ~z; za[k] ^= x; break;
        case X:   sign[k] ^= z;      break;
        case Z:   sign[k] ^= x;      break;
        case Y:   sign[k] ^= x ^ z;  break;
        case CX:  sign[k] ^= x & zb[k] & ~(xb[k] ^ z); xb[k] ^= x; za[k] ^= zb[k]; break;
        }
    }
}

static void apply_gates(Tableau t, Gates list) {
    for (int i = 0; i < list.count; i++) apply_gate(t, list.at[i]);
}

/* The x or z bits of the n rows from `first` on, as a matrix with one row for each. */
static Matrix rows_of(Matrix columns, int first) {
    int n = columns.rows;
    Matrix m = zero_matrix(n, n);
    for (int i = 0; i < n; i++)
        for (int a = 0; a < n; a++) set_bit(m, i, a, bit(columns, a, first + i));
    return m;
}

/* Exponents are unsigned, so they wrap at a multiple of 4, and are reduced only when used. */
typedef unsigned Exponent;

static Exponent **exponent_table(int size) {
    Exponent **table = allocate(size, sizeof *table);
    for (int i = 0; i < size; i++) table[i] = allocate(size, sizeof **table);
    return table;
}

/* P(e, w) */
static void append_phase(Gates *list, Exponent e, int wire) {
    static const GateName powers[] = {S, Z, SDG};
    if (e % 4) append(list, one_qubit(powers[e % 4 - 1], wire));
}

typedef struct {
    Exponent *e;
    Matrix g;
} Phases;

static Phases zero_phases(int n) {
    return (Phases){allocate(n, sizeof(Exponent)), zero_matrix(n, n)};
}

/* ---- "The three cases" ---- */

static bool is_hadamard_free(Tableau t) {
    for (int a = 0; a < t.n; a++)
        if (highest_one(t.x, a) >= t.n) return false;
    return true;
}

static Matrix reversal_matrix(int n) {
    Matrix m = zero_matrix(n, n);
    for (int i = 0; i < n; i++) set_bit(m, i, n - 1 - i, 1);
    return m;
}

/* ---- "The layers of a Hadamard-free operator" ---- */

typedef struct {
    Phases phases;
    Matrix m;
    Matrix b; /* One row. */
} Layers;

static Layers layers_of(Tableau t) {
    int n = t.n;
    Matrix x = rows_of(t.x, 0), z = rows_of(t.z, 0);
    Layers layers = {zero_phases(n), zero_matrix(n, n), zero_matrix(1, n)};
    for (int i = 0; i < n; i++)
        if (bit(t.signs, 0, n + i)) add_row(x, i, layers.b, 0);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            set_bit(layers.m, j, i, bit(x, i, j));
            if (i != j) set_bit(layers.phases.g, i, j, common_ones(z, i, x, j) % 2);
        }
        layers.phases.e[i] =
            common_ones(x, i, z, i) + 2 * bit(t.signs, 0, i) + 2 * common_ones(z, i, layers.b, 0);
    }
    return layers;
}

/* ---- "The phased reduction" ---- */

typedef struct {
    Matrix m;
    Phases phases;
    Stage stages[2];     /* `clearing` and `reversal`. */
    Exponent **schedule; /* S */
    Gates list;
} Reduction;

/* kms.md, "The network". The gates of a box alternate in direction, and b = 1 saves one. */
static void sort_rows(Stage *stage, bool clearing, int parity) {
    int n = stage->rows.rows;
    for (int t = 0; t < n; t++) {
        for (int w = (t + parity) % 2; w + 1 < n; w += 2) {
            if (stage->labels[w] < stage->labels[w + 1]) continue;
            int b = bit(stage->rows, w, stage->labels[w + 1]);
            Gate gates[] = {cx(w + 1, w), cx(w, w + 1), cx(w + 1, w), cx(w, w + 1)};
            Gates box = clearing ? (Gates){gates + b, 2 - b} : (Gates){gates + 1, 3 - b};
            add_box(stage, t, w, 2, box);
        }
    }
}

/* Steps 4.1 to 4.3, for the short box of i < j. */
static void correct_for_short_box(Exponent **s, int n, const bool *in_l, int i, int j) {
    Exponent d = 0;
    for (int k = 0; k < n; k++) {
        bool in_k = k < j ? in_l[k] : k > j && in_l[j];
        if (!in_k) continue;
        d += s[j][k];
        s[i][k] += s[j][k];
        s[k][i] = s[i][k];
        s[k][k] -= s[j][k];
    }
    Exponent u = s[j][j], v = s[i][j];
    s[j][j] = v - d;
    s[i][j] = s[j][i] = u + d;
    s[i][i] -= d;
}

static Exponent **schedule_phases(Phases phases, const Stage *reversal) {
    int n = phases.g.rows;
    Matrix is_short = zero_matrix(n, n);
    for (int k = 0; k < reversal->box_count; k++) {
        const Box *box = &reversal->boxes[k];
        set_bit(is_short, box->labels[0], box->labels[1], box->end - box->start == 2);
    }

    /* Step 2. */
    Exponent **s = exponent_table(n);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) s[i][j] = 3 * bit(phases.g, i, j);
        s[i][i] = phases.e[i] + common_ones(phases.g, i, phases.g, i);
    }

    /* Step 3. */
    int *l = allocate(n, sizeof *l), length = 0;
    bool *in_l = allocate(n, sizeof *in_l);
    for (int i = n - 2; i >= 0; i -= 2) l[length++] = i;
    for (int i = (n + 1) % 2; i <= n - 2; i += 2) l[length++] = i;
    for (int i = 0; i <= n - 2; i++) in_l[i] = true;

    /* Step 4. */
    while (length > 0) {
        int i = l[--length];
        in_l[i] = false;
        for (int j = i + 1; j < n; j++)
            if (bit(is_short, i, j)) correct_for_short_box(s, n, in_l, i, j);
    }
    return s;
}

static Reduction phased_reduction(Matrix m, Phases phases, int parity) {
    Reduction r = {.m = m, .phases = phases};
    Stage *clearing = &r.stages[0], *reversal = &r.stages[1];

    /* Step 1. */
    *clearing = begin_clearing("clearing", m);
    sort_rows(clearing, true, parity);
    *reversal = begin_reversal("reversal", m, clearing);
    sort_rows(reversal, false, 0);

    r.schedule = schedule_phases(phases, reversal);

    /* Step 5. */
    extend(&r.list, clearing->gates);
    for (int i = 0; i < m.rows; i++) append_phase(&r.list, r.schedule[i][i], m.rows - 1 - i);
    for (int k = 0; k < reversal->box_count; k++) {
        const Box *box = &reversal->boxes[k];
        append(&r.list, reversal->gates.at[box->start]);
        append_phase(&r.list, r.schedule[box->labels[0]][box->labels[1]], box->first_wire + 1);
        extend(&r.list, slice(reversal->gates, box->start + 1, box->end));
    }
    return r;
}

/* ---- "The phased reversal" ---- */

/* Returns the rounds from `first_round` to n + 1. */
static Gates phased_reversal(Phases phases, int parity, int first_round) {
    int n = phases.g.rows;
    Exponent **table = exponent_table(n + 1); /* T */
    for (int i = 0; i < n; i++) {
        table[i][i + 1] += phases.e[i];
        for (int j = i + 1; j < n; j++) {
            if (!bit(phases.g, i, j)) continue;
            table[i][j]++;
            table[i + 1][j + 1]++;
            table[i][j + 1]--;
            table[i + 1][j]--;
        }
    }

    Matrix rows = reversal_matrix(n);
    Gates list = {0};
    int skipped = 0;
    for (int t = 0; t <= n + 1; t++) {
        for (int w = 0; t >= 2 && w < n; w++) { /* Step 3. */
            int b = highest_one(rows, w) + 1, a = b - common_ones(rows, w, rows, w);
            append_phase(&list, table[a][b], w);
            table[a][b] = 0;
        }
        for (int pass = 0; t <= n && pass < 2; pass++) { /* Step 4. */
            for (int w = (parity + pass) % 2; w < n - 1; w += 2) {
                Gate gate = (w + parity + t) % 2 == 0 ? cx(w, w + 1) : cx(w + 1, w);
                add_row(rows, gate.a, rows, gate.b);
                append(&list, gate);
            }
        }
        if (t < first_round) skipped = list.count;
    }
    return slice(list, skipped, list.count);
}

/* ---- "Signs" ---- */

/* The Pauli gates that go before the list. */
static Gates signs_for(Gates list, Tableau target) {
    int n = target.n;
    Tableau reached = identity_tableau(n);
    apply_gates(reached, list);
    Gates paulis = {0};
    for (int q = 0; q < n; q++) {
        bool first = bit(reached.signs, 0, q) != bit(target.signs, 0, q);
        bool second = bit(reached.signs, 0, n + q) != bit(target.signs, 0, n + q);
        if (first || second) append(&paulis, one_qubit(first && second ? Y : first ? Z : X, q));
    }
    return paulis;
}

/* ---- "Merging" ---- */

enum { LETTER_COUNT = 6, WORD_COUNT = 720, MAX_LETTERS = 32 };

static const Gate LETTERS[LETTER_COUNT] = {{CX, 0, 1}, {CX, 1, 0}, {H, 0, 0},
                                           {H, 1, 1},  {S, 0, 0},  {S, 1, 1}};

/* A two-qubit tableau without signs: four bits for each of the columns x[0], x[1], z[0], z[1]. */
typedef uint16_t Pair;

enum { IDENTITY_PAIR = 0x8421 };

static Pair pair_after(Pair pair, Gate gate) {
    uint64_t x[] = {pair & 15, pair >> 4 & 15}, z[] = {pair >> 8 & 15, pair >> 12}, signs = 0;
    apply_gate((Tableau){2, {2, 4, 1, x}, {2, 4, 1, z}, {1, 4, 1, &signs}}, gate);
    return (Pair)(x[0] | x[1] << 4 | z[0] << 8 | z[1] << 12);
}

typedef struct {
    Pair pair;
    int cnots, length;
    unsigned char letters[MAX_LETTERS]; /* Places in LETTERS. */
} Word;

static Word words[WORD_COUNT];
static Word *word_of[1 << 16]; /* For each Pair. */

static bool comes_before(const Word *a, const Word *b) {
    if (a->cnots != b->cnots) return a->cnots < b->cnots;
    if (a->length != b->length) return a->length < b->length;
    return memcmp(a->letters, b->letters, a->length) < 0;
}

/* Dijkstra's search from the identity. It applies because each start of a word is a word too. */
static void find_words(void) {
    bool settled[WORD_COUNT] = {false};
    int found = 1;
    words[0].pair = IDENTITY_PAIR;
    word_of[IDENTITY_PAIR] = &words[0];
    for (int step = 0; step < WORD_COUNT; step++) {
        int next = -1;
        for (int i = 0; i < found; i++)
            if (!settled[i] && (next < 0 || comes_before(&words[i], &words[next]))) next = i;
        settled[next] = true;
        for (int letter = 0; letter < LETTER_COUNT; letter++) {
            Word longer = words[next];
            longer.pair = pair_after(longer.pair, LETTERS[letter]);
            longer.cnots += LETTERS[letter].name == CX;
            longer.letters[longer.length++] = (unsigned char)letter;
            if (!word_of[longer.pair])
                word_of[longer.pair] = &words[found++];
            else if (!comes_before(&longer, word_of[longer.pair]))
                continue;
            *word_of[longer.pair] = longer;
        }
    }
}

/* Appends the run, or its word if that has fewer CNOTs. */
static void append_run(Gates *list, Gates run) {
    int wires[] = {run.at[0].a, run.at[0].b}, cnots = 0;
    Pair pair = IDENTITY_PAIR;
    for (int i = 0; i < run.count; i++) {
        Gate gate = run.at[i];
        pair = pair_after(pair, (Gate){gate.name, gate.a != wires[0], gate.b != wires[0]});
        cnots += gate.name == CX;
    }
    const Word *word = word_of[pair];
    if (cnots < 2 || word->cnots >= cnots) {
        extend(list, run);
        return;
    }
    for (int i = 0; i < word->length; i++) {
        Gate letter = LETTERS[word->letters[i]];
        append(list, (Gate){letter.name, wires[letter.a], wires[letter.b]});
    }
}

static Gates merge(Gates list, int place, int n) {
    Gates window = slice(list, place - 3 * n, place + 3 * n);
    Gates *runs = allocate(window.count, sizeof *runs), **latest = allocate(n, sizeof *latest);
    int run_count = 0;
    for (int i = 0; i < window.count; i++) {
        Gate gate = window.at[i];
        if (!latest[gate.a] || latest[gate.a] != latest[gate.b])
            latest[gate.a] = latest[gate.b] = &runs[run_count++];
        append(latest[gate.a], gate);
    }

    Gates merged = {0};
    extend(&merged, slice(list, 0, place - 3 * n));
    for (int i = 0; i < run_count; i++) append_run(&merged, runs[i]);
    extend(&merged, slice(list, place + 3 * n, list.count));
    return merged;
}

/* ---- What a case gives: the circuit, in the segments of "The trace" ---- */

typedef struct {
    const char *name;
    Gates gates;
    bool is_merged;
    Gates unmerged;
} Segment;

typedef struct {
    Segment segments[6];
    int segment_count;
    bool has_reduction;
    Reduction reduction;
} Result;

static void add_segment(Result *result, const char *name, Gates gates) {
    result->segments[result->segment_count++] = (Segment){.name = name, .gates = gates};
}

static void add_merged_segment(Result *result, const char *name, Gates gates, Gates unmerged) {
    result->segments[result->segment_count++] = (Segment){name, gates, true, unmerged};
}

/* ---- "Case A: phases and a reversal" ---- */

static Result case_a(Tableau target, Phases phases) {
    int n = target.n;
    Phases mirrored = zero_phases(n);
    for (int i = 0; i < n; i++) {
        mirrored.e[i] = phases.e[n - 1 - i];
        for (int j = 0; j < n; j++) set_bit(mirrored.g, i, j, bit(phases.g, n - 1 - i, n - 1 - j));
    }
    Gates list = phased_reversal(mirrored, 0, 0);
    Result result = {0};
    add_segment(&result, "signs", signs_for(list, target));
    add_segment(&result, "cz-basis", list);
    return result;
}

/* ---- "Case B: Hadamard-free" ---- */

static Result case_b(Layers layers) {
    Result result = {.has_reduction = true};
    result.reduction = phased_reduction(layers.m, layers.phases, 0);
    Gates flips = {0};
    for (int w = 0; w < layers.m.rows; w++)
        if (bit(layers.b, 0, w)) append(&flips, one_qubit(X, w));
    add_segment(&result, "networks", backwards(result.reduction.list));
    add_segment(&result, "signs", flips);
    return result;
}

/* ---- "Case C: any operator" ---- */

/* Steps 1 and 2, by Gauss-Jordan elimination. Fills in the set H. */
static Phases tail_phases(Tableau target, bool *in_h) {
    int n = target.n;

    /* A column is a sum of columns to its left just if elimination finds no pivot in it. */
    Matrix echelon = rows_of(target.x, n), x = rows_of(target.x, n), z = rows_of(target.z, n);
    for (int c = 0, rank = 0; c < n; c++) {
        int pivot = rank;
        while (pivot < n && !bit(echelon, pivot, c)) pivot++;
        in_h[c] = pivot == n;
        if (in_h[c]) {
            for (int i = 0; i < n; i++) {
                set_bit(x, i, c, bit(target.z, c, n + i));
                set_bit(z, i, c, bit(target.x, c, n + i));
            }
            continue;
        }
        swap_rows(echelon, pivot, echelon, rank);
        for (int i = rank + 1; i < n; i++)
            if (bit(echelon, i, c)) add_row(echelon, rank, echelon, i);
        rank++;
    }

    /* The row operations that make X the identity make X^-1 Z of Z. */
    for (int c = 0; c < n; c++) {
        int pivot = c;
        while (!bit(x, pivot, c)) pivot++;
        swap_rows(x, pivot, x, c);
        swap_rows(z, pivot, z, c);
        for (int i = 0; i < n; i++) {
            if (i == c || !bit(x, i, c)) continue;
            add_row(x, c, x, i);
            add_row(z, c, z, i);
        }
    }
    Phases phases = {allocate(n, sizeof(Exponent)), z};
    for (int i = 0; i < n; i++) {
        phases.e[i] = bit(z, i, i);
        set_bit(z, i, i, 0);
    }
    return phases;
}

/* Step 3. */
static Gates make_tail(Tableau target, int parity) {
    bool *in_h = allocate(target.n, sizeof *in_h);
    Phases phases = tail_phases(target, in_h);
    Gates tail = {0};
    for (int w = 0; w < target.n; w++) append(&tail, one_qubit(H, w));
    extend(&tail, phased_reversal(phases, parity, 2));
    for (int w = 0; w < target.n; w++)
        if (in_h[w]) append(&tail, one_qubit(H, w));
    return tail;
}

/* The inverse of step 4, with all signs 0. */
static Tableau unsigned_inverse(Tableau f) {
    int n = f.n;
    Tableau inverse = zero_tableau(n);
    for (int r = 0; r < 2 * n; r++)
        for (int c = 0; c < 2 * n; c++)
            set_entry(inverse, r, c, entry(f, (c + n) % (2 * n), (r + n) % (2 * n)));
    return inverse;
}

static void cut_case_c(Result *result, Gates tail, Gates merged_head, Gates list, int n);

static Result case_c(Tableau target) {
    int n = target.n, parity = (n - 1) % 2;
    Gates tail = make_tail(target, parity);

    /* Steps 4 and 5. */
    Tableau f = copy_tableau(target);
    apply_gates(f, backwards(tail));
    Layers layers = layers_of(unsigned_inverse(f));
    Reduction head = phased_reduction(layers.m, layers.phases, parity);

    /* Steps 6 and 7. */
    Gates merged_head = merge(head.list, head.stages[0].gates.count, n), list = {0};
    extend(&list, merged_head);
    extend(&list, tail);
    list = merge(list, merged_head.count, n);

    Result result = {.has_reduction = true, .reduction = head};
    add_segment(&result, "signs", signs_for(list, target));
    cut_case_c(&result, tail, merged_head, list, n);
    return result;
}

/* ---- "The trace" ---- */

static bool same_gate(Gate g, Gate h) { return g.name == h.name && g.a == h.a && g.b == h.b; }

/* Cuts the final list of case C into the segments after `signs`. */
static void cut_case_c(Result *result, Gates tail, Gates merged_head, Gates list, int n) {
    Gates u = {0};
    extend(&u, result->reduction.list);
    int c = result->reduction.stages[0].gates.count, h = u.count, reach = 3 * n;
    extend(&u, tail);

    Gates kept_tail = slice(tail, reach, tail.count);
    int junction_end = list.count - kept_tail.count;
    if (c + reach < h - reach) {
        int seam_end = merged_head.count - (h - c - reach);
        int junction_start = merged_head.count - reach;
        add_segment(result, "clearing", slice(u, 0, c - reach));
        add_merged_segment(result, "seam", slice(list, c - reach, seam_end),
                           slice(u, c - reach, c + reach));
        add_segment(result, "reversal", slice(u, c + reach, h - reach));
        add_merged_segment(result, "junction", slice(list, junction_start, junction_end),
                           slice(u, h - reach, h + reach));
    } else {
        int shared = 0, most = min(c - reach, junction_end);
        while (shared < most && same_gate(list.at[shared], u.at[shared])) shared++;
        add_segment(result, "clearing", slice(u, 0, shared));
        add_merged_segment(result, "junction", slice(list, shared, junction_end),
                           slice(u, shared, h + reach));
    }
    add_segment(result, "tail", kept_tail);
}

static void write_tableau(Tableau t) {
    putchar('[');
    for (int r = 0; r < 2 * t.n; r++) {
        write_comma(r);
        putchar('"');
        for (int c = 0; c <= 2 * t.n; c++) putchar('0' + entry(t, r, c));
        putchar('"');
    }
    putchar(']');
}

static void write_exponents(const Exponent *e, int n) {
    putchar('[');
    for (int i = 0; i < n; i++) printf(i ? ",%u" : "%u", e[i] % 4);
    putchar(']');
}

static void write_phases(const Reduction *r) {
    int n = r->m.rows;
    printf(",\"phases\":{\"exponents\":");
    write_exponents(r->phases.e, n);
    printf(",\"czs\":");
    write_matrix(r->phases.g);
    printf(",\"schedule\":[");
    for (int i = 0; i < n; i++) {
        write_comma(i);
        write_exponents(r->schedule[i], n);
    }
    printf("]}");
}

/* `so_far` starts as the identity, and follows the circuit. */
static void write_segments(const Result *result, Tableau so_far) {
    printf(",\"segments\":[");
    for (int i = 0; i < result->segment_count; i++) {
        const Segment *segment = &result->segments[i];
        write_comma(i);
        printf("{\"name\":\"%s\",\"gates\":", segment->name);
        write_gates(segment->gates);
        if (segment->is_merged) {
            printf(",\"unmerged\":");
            write_gates(segment->unmerged);
        }
        apply_gates(so_far, segment->gates);
        printf(",\"tableau\":");
        write_tableau(so_far);
        putchar('}');
    }
    putchar(']');
}

/* ---- The request and the reply ---- */

/* Reads a tableau, and checks that its rows commute as the X_i and Z_i do. */
static Tableau read_tableau(Json json, int n) {
    Matrix digits = read_matrix(json, 2 * n, 2 * n + 1);
    Matrix exchanged = zero_matrix(2 * n, 2 * n + 1); /* The z bits, then the x bits. */
    Tableau t = zero_tableau(n);
    for (int r = 0; r < 2 * n; r++) {
        for (int c = 0; c <= 2 * n; c++) set_entry(t, r, c, bit(digits, r, c));
        for (int c = 0; c < 2 * n; c++) set_bit(exchanged, r, (c + n) % (2 * n), bit(digits, r, c));
        for (int above = 0; above < r; above++) {
            int anticommute = r == above + n;
            if (common_ones(digits, above, exchanged, r) % 2 != anticommute)
                fail("tableau: rows %d and %d must %s", above, r,
                     anticommute ? "anticommute" : "commute");
        }
    }
    return t;
}

/* The operator, followed by a move of each output w to the wire n - 1 - w. */
static Tableau with_outputs_reversed(Tableau t) {
    t = copy_tableau(t);
    for (int a = 0; a < t.n / 2; a++) {
        swap_rows(t.x, a, t.x, t.n - 1 - a);
        swap_rows(t.z, a, t.z, t.n - 1 - a);
    }
    return t;
}

/* Takes the first case that fits. Sets `permutation` only if the outputs end on other wires. */
static Result synthesize(Tableau target, bool allow_permutation, int **permutation) {
    if (!is_hadamard_free(target)) return case_c(target);
    Layers layers = layers_of(target);
    if (same_matrix(layers.m, reversal_matrix(target.n))) return case_a(target, layers.phases);
    if (allow_permutation && same_matrix(layers.m, identity_matrix(target.n))) {
        *permutation = falling_ints(target.n);
        return case_a(with_outputs_reversed(target), layers.phases);
    }
    return case_b(layers);
}

static void write_permutation(const int *permutation, int n) {
    if (!permutation) return;
    printf(",\"output_permutation\":");
    write_ints(permutation, n);
}

static void answer(Json request) {
    require_string(request, "kind", "clifford");
    int n = int_field(request, "n", 0, MAX_QUBITS), *permutation = NULL;
    bool trace = flag(request, "trace");
    Tableau target = read_tableau(field(request, "tableau"), n);

    Result result = synthesize(target, flag(request, "allow_permutation"), &permutation);
    Gates circuit = {0};
    for (int i = 0; i < result.segment_count; i++) extend(&circuit, result.segments[i].gates);
    check_edges(request, n, circuit);
    Matrix matrix = result.has_reduction ? result.reduction.m : identity_matrix(n);
    Tableau so_far = identity_tableau(n);

    printf("{\"gates\":");
    write_gates(circuit);
    write_permutation(permutation, n);
    if (trace) {
        open_trace(2, matrix, result.reduction.stages, result.has_reduction ? 2 : 0);
        if (result.has_reduction) write_phases(&result.reduction);
        write_segments(&result, so_far);
        write_permutation(permutation, n);
        putchar('}');
    }
    putchar('}');
}

int main(void) {
    find_words();
    return serve(answer);
}
