// A direct-stiffness beam solver that speaks the JSON Lines protocol. Test it with
//   crosscheck test --command "node examples/solver.js"
// Loads and deflections are positive down, couples and slopes clockwise.

// For deflection, then rotation: the types that hold it, its spring, and its imposed movement.
const RESTRAINTS = [
  [["pin", "roller", "fixed"], "k", "settlement"],
  [["fixed", "guided"], "kr", "rotation"],
];
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

// Gaussian elimination in place. Returns false if the first n columns are dependent.
function eliminate(rows, n, tolerance) {
  for (let i = 0; i < n; i++) {
    for (let r = i + 1; r < rows.length; r++)
      if (Math.abs(rows[r][i]) > Math.abs(rows[i][i])) [rows[i], rows[r]] = [rows[r], rows[i]];
    if (i >= rows.length || Math.abs(rows[i][i]) <= tolerance) return false;
    for (const row of rows.slice(i + 1)) {
      const factor = row[i] / rows[i][i];
      rows[i].forEach((value, j) => (row[j] -= factor * value));
    }
  }
  return true;
}

function solve({ length, segments, supports, hinges, loads }, at) {
  const restraints = supports.flatMap((s) =>
    RESTRAINTS.map(([types, spring, imposed], turn) => (
      { x: s.at, turn, rigid: types.includes(s.type), k: s[spring] ?? 0, move: s[imposed] ?? 0 }
    )).filter((r) => r.rigid || r.k));

  // Geometry decides stability: rounding can hide a singular stiffness matrix.
  const links = restraints.map(({ x, turn }) => turn
    ? [0, 1, ...hinges.map((h) => Number(x > h))]
    : [1, x / length, ...hinges.map((h) => Math.max(x - h, 0) / length)]);
  if (!eliminate(links, 2 + hinges.length, 1e-10)) return { unstable: true };

  // Loads and sample points get no nodes, because short elements spoil the conditioning.
  const places = [length, ...hinges, ...segments.map((s) => s.from), ...supports.map((s) => s.at)];
  const nodes = [...new Set(places)].sort((a, b) => a - b);
  const n = 2 * nodes.length + hinges.length;
  const dof = (x, turn) => 2 * nodes.indexOf(x) + Number(turn);
  const K = Array.from({ length: n }, () => Array(n).fill(0));
  const F = Array(n).fill(0);
  for (const p of loads) if (nodes.includes(p.at)) F[dof(p.at, p.type === "couple")] += p.value;

  const elements = nodes.slice(1).map((b, e) => {
    const a = nodes[e], h = b - a, { EI } = segments.find((s) => s.from <= a && a < s.to);
    const released = hinges.includes(a) ? 2 * nodes.length + hinges.indexOf(a) : dof(a, 1);
    const dofs = [dof(a, 0), released, dof(b, 0), dof(b, 1)];
    const k = [[6, 3 * h, -6, 3 * h], [3 * h, 2 * h * h, -3 * h, h * h],
      [-6, -3 * h, 6, -3 * h], [3 * h, h * h, -3 * h, 2 * h * h],
    ].map((row) => row.map((value) => (2 * EI * value) / h ** 3));
    const [total, moment, turn, sag] = [0, 1, 2, 3].map((m) => integral(loads, a, b, m));
    const nodal = k.map((row, i) => dot(row, [0, 0, sag, turn]) / EI + [0, 0, total, -moment][i]);
    dofs.forEach((row, i) => {
      F[row] += nodal[i];
      dofs.forEach((column, j) => (K[row][column] += k[i][j]));
    });
    return { a, EI, dofs, k, nodal };
  });

  const rows = K.map((row, i) => [...row, F[i]]);
  for (const { x, turn, rigid, k, move } of restraints) {
    const i = dof(x, turn), weight = rigid ? 1 : k;
    if (rigid) {
      // Clearing the column too keeps the known movement free of rounding.
      for (const row of rows) [row[n], row[i]] = [row[n] - row[i] * move, 0];
      rows[i].fill(0);
    }
    rows[i][i] += weight;
    rows[i][n] += weight * move;
  }
  eliminate(rows, n, 0);
  const u = Array(n).fill(0);
  for (let i = n - 1; i >= 0; i--) u[i] = (rows[i][n] - dot(u, rows[i])) / rows[i][i];

  const states = at.map((x) => {
    const { a, EI, dofs, k, nodal } = elements.findLast((element) => element.a <= x);
    const ends = dofs.map((i) => u[i]);
    const [force, couple] = k.map((row, i) => dot(row, ends) - nodal[i]);
    const bend = (m) =>
      (force * power(x - a, m) - couple * power(x - a, m - 1) + integral(loads, a, x, m)) / EI;
    return [ends[0] + ends[1] * (x - a) + bend(3), ends[1] + bend(2)];
  });
  const reaction = (x, turn) => F[dof(x, turn)] - dot(K[dof(x, turn)], u);
  return {
    deflection: states.map(([y]) => y),
    slope: states.map(([, slope]) => slope),
    reactions: supports.map((s) => ({ force: reaction(s.at, 0), couple: reaction(s.at, 1) })),
  };
}

const power = (arm, m) => (m < 0 ? 0 : arm ** m / [1, 1, 2, 6, 24, 120][m]);

// The m-th moment about x of the loads between a and x, over m!: Macaulay's brackets.
function integral(loads, a, x, m) {
  return loads.reduce((sum, p) => {
    if (p.type !== "distributed") {
      if (p.at <= a || p.at >= x) return sum;
      return sum + p.value * (p.type === "point" ? power(x - p.at, m) : -power(x - p.at, m - 1));
    }
    const from = Math.max(p.from, a), to = Math.min(p.to, x);
    const rise = (p.end - p.start) / (p.to - p.from);
    const onward = (s) =>
      (p.start + rise * (s - p.from)) * power(x - s, m + 1) + rise * power(x - s, m + 2);
    return from < to ? sum + onward(from) - onward(to) : sum;
  }, 0);
}

require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, beam, at } = JSON.parse(line);
  console.log(JSON.stringify({ id, ...solve(beam, at) }));
});
