import { generator, times } from "../random.js";
import { between, named, term, total } from "./terms.js";

/** Stock for each of some demands: in one joint entry, or in one entry each. */
export function cover(count, probability, drawOne, { separate = false } = {}) {
  const rows = times(count, (i) => ({
    [`met${i}`]: { terms: [term(1, `stock${i}`), term(-1, undefined, `need${i}`)], min: 0 },
  }));
  const model = {
    minimize: times(count, (i) => term(1 + i, `stock${i}`)),
    variables: named(count, "stock", () => ({})),
    uncertain: named(count, "need", () => ({})),
    chance: (separate ? rows : [Object.assign({}, ...rows)]).map((constraints) => ({ probability, constraints })),
  };
  return { model, draw: (random) => times(count, () => drawOne(random)) };
}

/** Machines that share nothing, each loaded with two products and under an entry of its own. */
export function separateMachines(count) {
  const loadOf = (m) => ({ terms: [0, 1].map((k) => term(1, `make${2 * m + k}`, `time${2 * m + k}`)), max: 1 });
  const model = {
    maximize: times(2 * count, (j) => term(1, `make${j}`)),
    variables: named(2 * count, "make", () => ({ min: 0 })),
    uncertain: named(2 * count, "time", () => ({})),
    chance: times(count, (m) => ({ probability: 0.9, constraints: { [`machine${m}`]: loadOf(m) } })),
  };
  return { model, draw: (random) => times(2 * count, () => Math.exp(0.4 * random.normal())) };
}

/** The return that loans reach with probability 0.9. The likelier one is to default, the more it pays until then. */
export function loans(count) {
  const defaults = times(count, (i) => 0.04 + 0.05 * i);
  const gain = { terms: [term(-1, "floor"), ...defaults.map((_, i) => term(1, `lend${i}`, `yield${i}`))], min: 0 };
  const model = {
    maximize: "floor",
    variables: { floor: {}, ...named(count, "lend", () => ({ min: 0 })) },
    uncertain: named(count, "yield", () => ({})),
    constraints: { all: { terms: defaults.map((_, i) => term(1, `lend${i}`)), min: 1, max: 1 } },
    chance: [{ probability: 0.9, constraints: { gain } }],
  };
  return {
    model,
    draw: (random) => defaults.map((chance) => (random.uniform() < chance ? -1 : chance / (1 - chance))),
  };
}

/** Ship from plants so that every market's demand is met at once. */
export function shipping(plants, markets) {
  const random = generator(14);
  const [means, spreads] = [
    times(markets, () => between(random, 20, 200)),
    times(markets, () => between(random, 0.05, 0.4)),
  ];
  const route = (p, m) => `ship${p}_${m}`;
  const model = {
    minimize: times(plants, (p) => means.map((_, m) => term(between(random, 1, 30), route(p, m)))).flat(),
    variables: Object.assign(...times(plants, (p) => named(markets, `ship${p}_`, () => ({ min: 0 })))),
    uncertain: named(markets, "need", () => ({})),
    constraints: named(plants, "plant", (p) => ({
      terms: means.map((_, m) => term(1, route(p, m))),
      max: (4 * total(means)) / plants,
    })),
    chance: [
      {
        probability: 0.95,
        constraints: named(markets, "market", (m) => ({
          terms: [term(-1, undefined, `need${m}`), ...times(plants, (p) => term(1, route(p, m)))],
          min: 0,
        })),
      },
    ],
  };
  const draw = (noise) => {
    const economy = noise.normal();
    return means.map((mean, m) => mean * (1 + spreads[m] * (0.6 * economy + 0.8 * noise.normal())));
  };
  return { model, draw };
}

/** The profit that is reached with probability 0.95, when sales are the lesser of a random yield and a random demand. */
export function sales(products) {
  const [price, unitCost] = [(p) => 3 + (p % 4) / 2, (p) => 1 + (p % 3) / 4];
  const profit = times(products, (p) => `${price(p)}*min(yield${p}*make${p}, need${p}) - ${unitCost(p)}*make${p}`).join(
    " + ",
  );
  const model = {
    maximize: "profit",
    variables: { profit: {}, ...named(products, "make", () => ({ min: 0, max: 100 })) },
    uncertain: { ...named(products, "yield", () => ({})), ...named(products, "need", () => ({})) },
    chance: [{ probability: 0.95, constraints: { reached: `${profit} >= profit` } }],
  };
  const draw = (random) => [
    ...times(products, () => between(random, 0.8, 1)),
    ...times(products, (p) => (20 + 3 * p) * Math.exp(0.3 * random.normal())),
  ];
  const frequencies = (values, columns) => {
    const reached = columns.need0.map((_, i) => {
      const sold = (p) => Math.min(columns[`yield${p}`][i] * values[`make${p}`], columns[`need${p}`][i]);
      return Number(
        total(times(products, (p) => price(p) * sold(p) - unitCost(p) * values[`make${p}`])) >= values.profit,
      );
    });
    return [total(reached) / reached.length];
  };
  return { model, draw, frequencies };
}

/** Sites under one joint entry. Every third can stock only up to its 99th percentile, or buy more at `price`. */
export function limitedSites(count, price) {
  const limit = Math.exp(0.3 * 2.326);
  const sources = (i) => [term(1, `stock${i}`), ...(price ? [term(1, `buy${i}`)] : [])];
  const model = {
    minimize: times(count, (i) => [term(1, `stock${i}`), term(price ?? 0, `buy${i}`)]).flat(),
    variables: {
      ...named(count, "stock", (i) => (i % 3 === 0 ? { min: 0, max: limit } : { min: 0 })),
      ...named(count, "buy", () => ({ min: 0 })),
    },
    uncertain: named(count, "need", () => ({})),
    chance: [
      {
        probability: 0.8,
        constraints: named(count, "met", (i) => ({ terms: [...sources(i), term(-1, undefined, `need${i}`)], min: 0 })),
      },
    ],
  };
  return { model, draw: (random) => times(count, () => Math.exp(0.3 * random.normal())) };
}

/** Harvests from two fields each, with uncertain yields. Each has an entry of its own, and all share the land. */
export function harvests(count) {
  const harvest = (h) => ({ terms: [0, 1].map((k) => term(1, `sow${2 * h + k}`, `yield${2 * h + k}`)), min: 100 });
  const areas = times(2 * count, (j) => term(1, `sow${j}`));
  const model = {
    minimize: areas,
    variables: named(2 * count, "sow", () => ({ min: 0 })),
    uncertain: named(2 * count, "yield", () => ({})),
    constraints: { land: { terms: areas, max: 2000 * count } },
    chance: times(count, (h) => ({ probability: 0.9, constraints: { [`harvest${h}`]: harvest(h) } })),
  };
  return { model, draw: (random) => times(2 * count, () => Math.exp(0.35 * random.normal())) };
}

/** What arrives from suppliers, who each fail on 2% of days, must cover a demand. */
export function unreliableSuppliers(count) {
  const arrived = [...times(count, (i) => term(1, `order${i}`, `up${i}`)), term(-1, undefined, "need")];
  const model = {
    minimize: times(count, (i) => term(1 + i / 50, `order${i}`)),
    variables: named(count, "order", () => ({ min: 0 })),
    uncertain: { ...named(count, "up", () => ({})), need: {} },
    chance: [{ probability: 0.97, constraints: { covered: { terms: arrived, min: 0 } } }],
  };
  return { model, draw: (random) => [...times(count, () => Number(random.uniform() > 0.02)), 100 + random.normal()] };
}
