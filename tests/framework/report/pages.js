// Opens reports of each kind in Chromium.
//
//   node pages.js RAVINE [FOLDER]    with FOLDER, also saves a wide and a narrow screenshot of each
"use strict";
const assert = require("assert").strict;
const {execFileSync} = require("child_process");
const fs = require("fs");
const os = require("os");
const path = require("path");
const {Browser} = require("./browser.js");

const [program, screenshots] = process.argv
  .slice(2)
  .map((/** @type {string} */ word) => path.resolve(word));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ravine-pages-"));
const example = (/** @type {string} */ name) =>
  path.join(__dirname, "../../../configs/problems", `${name}.yaml`);
const markup = "</script><img src=missing.png> <b>&amp; @data@";

/**
 * @param {string} name
 * @param {string} text
 * @returns {string}
 */
function write(name, text) {
  fs.writeFileSync(path.join(folder, name), text);
  return name;
}

const disc = write(
  "disc.yaml",
  `problem:
  name: Rosenbrock's valley in a disc
  variables: {x: {lower: -1.5, upper: 1.5, start: -1.2}, y: {lower: -1.2, upper: 1.5, start: 1}}
  minimize: 100*(y - x^2)^2 + (1 - x)^2
  subject_to: {disc: x^2 + y^2 <= 1, floor: x + y >= -1}
pipeline: sqp`
);
write(
  "decay.csv",
  `t,y\n${Array.from({length: 25}, (_, t) => `${t},${5 * Math.exp(-t / 6) + 0.1 * Math.sin(t * t)}`).join("\n")}`
);
const decay = write(
  "decay.yaml",
  `problem:
  variables: {a: {start: 1}, k: {start: 1}}
  fit: {data: decay.csv, formula: y == a*exp(-k*t)}
pipeline: levenberg-marquardt`
);

// By one tolerance of 1e-6, every point would meet both constraints, and be at their limits.
const small = write(
  "small.yaml",
  `problem:
  variables: {R: {lower: 10, upper: 1000, start: 20}, C: {lower: 1e-11, upper: 1e-8, start: 1e-10}}
  minimize: R/100 + C/1e-9
  subject_to: {delay: R*C >= 4e-7, board: C <= 8e-9}`
);

/** @param {...string} words */
function ravine(...words) {
  execFileSync(program, words, {cwd: folder, stdio: ["ignore", "ignore", "inherit"]});
}

/**
 * @param {string} name
 * @param {...string} words
 * @returns {string}
 */
function report(name, ...words) {
  ravine("run", ...words, "--out", name, "--report", "--quiet");
  return path.join(folder, name, "report.html");
}

/** @typedef {InstanceType<typeof Browser>} Page */

/**
 * @param {Page} page
 * @param {string} selector
 * @returns {Promise<string[]>}
 */
function texts(page, selector) {
  return page.run(
    (css) => [...document.querySelectorAll(css)].map((element) => element.textContent),
    selector
  );
}

/**
 * Sets a slider or a list, as a user would.
 * @param {Page} page
 * @param {string} selector
 * @param {number} value
 */
function set(page, selector, value) {
  return page.run(
    (css, to) => {
      const control = document.querySelector(css);
      control.value = to;
      for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
    },
    selector,
    value
  );
}

/**
 * @param {Page} page
 * @param {string} selector
 */
function click(page, selector) {
  return page.run((css) => document.querySelector(css).click(), selector);
}

/**
 * Presses the mouse at one share of an element's width and height, and lets go at another.
 * @param {Page} page
 * @param {string} selector
 * @param {number[]} from
 * @param {number[]} [to]
 */
async function drag(page, selector, from, to = from) {
  const box = await page.run((css) => {
    document.querySelector(css).scrollIntoView({block: "center"});
    return document.querySelector(css).getBoundingClientRect().toJSON();
  }, selector);
  const send = (/** @type {string} */ type, /** @type {number[]} */ [across, down]) =>
    page.send("Input.dispatchMouseEvent", {
      type,
      x: box.x + across * box.width,
      y: box.y + down * box.height,
      button: "left",
      clickCount: 1,
    });
  await send("mousePressed", from);
  if (to !== from) await send("mouseMoved", to);
  await send("mouseReleased", to);
}

/**
 * Whether the shape covers this share of its plot's width and height.
 * @param {Page} page
 * @param {string} selector
 * @param {number[]} share
 */
function covers(page, selector, share) {
  return page.run(
    (css, [across, up]) => {
      const shape = document.querySelector(css);
      const {width, height} = shape.ownerSVGElement;
      return shape.isPointInFill(
        new DOMPoint(across * width.baseVal.value, (1 - up) * height.baseVal.value)
      );
    },
    selector,
    share
  );
}

/** @param {Page} page */
async function checkPlayback(page) {
  const state = () =>
    page.run(() =>
      [".moving", "#playback tr.current"].map(
        (css) => /** @type {Element} */ (document.querySelector(css)).innerHTML
      )
    );
  const atEnd = await state();
  await set(page, "input[type=range]", 0);
  const atStart = await state();
  assert.notEqual(atStart[0], atEnd[0], "the slider moves the plot");
  assert.notEqual(atStart[1], atEnd[1], "the slider moves the table");
  assert.equal((await texts(page, "circle.current")).length, 1);
}

/**
 * Each makes a page, and checks what is special to it.
 * @type {Record<string, [() => string, (page: Page) => Promise<void>]>}
 */
const cases = {
  "one-variable": [
    () => report("one", example("insulation"), "--pipeline", "golden-section"),
    async (page) => {
      assert.equal((await texts(page, "#playback .curve, .bracket")).length, 2);
      const before = await texts(page, "#playback output");
      await click(page, "#playback button");
      await page.run(() => new Promise((resolve) => setTimeout(resolve, 700)));
      const [number] = (await texts(page, "#playback output"))[0].split(" ");
      assert.ok(
        Number(number) > 1 && Number(number) < Number(before[0].split(" ")[0]),
        "it plays from the first step"
      );
      await set(page, "input[type=range]", 1000);
    },
  ],
  constrained: [
    () => report("disc", disc),
    async (page) => {
      assert.ok((await texts(page, ".level")).length > 8);
      assert.equal(await covers(page, ".infeasible", [0.5, 0.5]), false);
      assert.equal(await covers(page, ".infeasible", [0.5, 0.9]), true);
      assert.equal(await covers(page, ".infeasible", [0.5, 0.15]), false, "y runs upwards");
      const [name, , state, multiplier] = await texts(page, "#constraints td");
      assert.deepEqual([name, state, multiplier.slice(0, 5)], ["disc", "at its limit", "0.121"]);
    },
  ],
  grasp: [
    () => report("grasp", example("schwefel-grasp")),
    async (page) => {
      assert.equal((await texts(page, "#starts tr.pick")).length, 10);
      await click(page, "#starts tr.pick:nth-child(3)");
      assert.deepEqual(await texts(page, "[name=track] option:checked"), ["grasp, start 3"]);
      assert.equal((await texts(page, "#playback tbody tr")).length, 500);
    },
  ],
  multistart: [
    () =>
      report(
        "many",
        example("himmelblau"),
        "--pipeline",
        "multistart: {pipeline: [nelder-mead, bfgs]}"
      ),
    async (page) => {
      await click(page, "#starts tr.pick:nth-child(6)");
      assert.deepEqual(await texts(page, "[name=track] option:checked"), ["nelder-mead, run 6"]);
    },
  ],
  "infeasible-starts": [
    () =>
      report("ends", disc, "--pipeline", "multistart: {starts: 12, pipeline: {sqp: {budget: 2}}}"),
    async (page) => {
      assert.ok((await texts(page, "#starts .legend")).includes("not feasible"));
      await set(page, "[name=track]", 0);
    },
  ],
  fit: [
    () => report("fit", decay),
    async (page) => {
      assert.deepEqual(await texts(page, "#fit .label"), ["t", "y", "t", "residual"]);
      assert.equal((await texts(page, "#fit .data, #fit .curve, #fit .residuals")).length, 3);
      assert.ok((await texts(page, "#variables th")).includes("standard error"));
    },
  ],
  pareto: [
    () => report("pareto", example("truss-pareto")),
    async (page) => {
      assert.deepEqual(await texts(page, "#front .label"), ["mass", "sag"]);
      await set(page, "#playback [name=across]", 2);
      assert.deepEqual(await texts(page, "#playback .label"), ["wall", "diameter"]);
      assert.match((await texts(page, "#front h3"))[0], /^Design 6: mass 23.08/);
      await drag(page, "#front .pad", [0.02, 0.02]);
      assert.match((await texts(page, "#front h3"))[0], /^Design 1: mass 6.68/);
      assert.deepEqual(await texts(page, "#front .margins .tag"), ["at its limit", "has room"]);
    },
  ],
  "three-criteria": [
    () => report("three", example("heat-sink"), "--set", "budget=1500"),
    async (page) => {
      const shown = () =>
        page.run(() =>
          [...document.querySelectorAll("#front tr.pick")].filter((row) => row.clientHeight).length
        );
      const all = await shown();
      assert.deepEqual(await texts(page, ".parallel .name"), ["resistance", "mass", "fan"]);
      assert.equal((await texts(page, ".strand:not(.chosen)")).length, all);

      const [before] = await texts(page, "#front h3");
      await drag(page, ".parallel .pad", [0.05, 0.9]);
      const [after] = await texts(page, "#front h3");
      assert.notEqual(after, before, "a click on a line chooses its design");
      const [number] = await texts(page, "#front tr.current td");
      assert.ok(after.startsWith(`Design ${number}:`), "the table marks the same design");
      const names = await texts(page, "#front .variables td:first-child");
      assert.deepEqual(names, ["fins", "thickness", "height", "speed"]);

      await drag(page, ".parallel .overlay", [0.5, 0.01], [0.5, 0.3]);
      const left = await shown();
      assert.ok(left > 0 && left < all, "a range on an axis filters the table");
      assert.equal((await texts(page, ".strand.out")).length, all - left);
    },
  ],
  "small-units": [
    () => report("small", small, "--pipeline", "sqp"),
    async (page) => {
      assert.deepEqual(await texts(page, "#constraints .tag"), ["at its limit", "has room"]);
    },
  ],
  "small-units-unfinished": [
    () => {
      const file = report("killed", small, "--pipeline", "sqp");
      fs.unlinkSync(path.join(folder, "killed/result.json"));
      ravine("report", "killed");
      return file;
    },
    async (page) => {
      assert.deepEqual(await texts(page, "#constraints .tag"), ["at its limit", "has room"]);
    },
  ],
  "costly-unfinished": [
    () => {
      const file = report(
        "costly",
        disc,
        "--set",
        "problem.costly=true",
        "--set",
        `problem.name="${markup}"`,
        "--set",
        `problem.subject_to={"${markup.replace("&amp;", "and")}": x^2 + y^2 <= 1}`
      );
      fs.unlinkSync(path.join(folder, "costly/result.json"));
      ravine("report", "costly");
      return file;
    },
    async (page) => {
      assert.deepEqual(await texts(page, "h1, .verdict strong"), [markup, "Unfinished."]);
      assert.deepEqual(await texts(page, "main img, main b, .level"), []);
      assert.ok((await texts(page, ".stage strong")).includes("sqp"));
    },
  ],
  comparison: [
    () => {
      ravine(
        "compare",
        example("himmelblau"),
        "--pipeline",
        "bfgs",
        "--pipeline",
        "nelder-mead",
        "--pipeline",
        "differential-evolution",
        "--seeds",
        "3",
        "--report",
        "compared.html",
        "--quiet"
      );
      return path.join(folder, "compared.html");
    },
    async (page) => {
      assert.equal((await texts(page, "#curves .curve")).length, 9);
      await click(page, "#ranking input");
      assert.equal((await texts(page, "#curves .curve")).length, 6);
    },
  ],
};

/**
 * @param {Page} page
 * @param {string} name
 */
async function check(page, name) {
  const [make, checkOwn] = cases[name];
  await page.open(make(), 1200);
  assert.deepEqual(page.errors, []);
  for (const width of [390, 1200]) {
    await page.resize(width);
    assert.ok(
      await page.run(() => document.documentElement.scrollWidth <= window.innerWidth),
      "it fits the window"
    );
    if (screenshots)
      fs.writeFileSync(path.join(screenshots, `${name}-${width}.png`), await page.screenshot());
  }
  await checkOwn(page);
  if (name !== "comparison") await checkPlayback(page);
  assert.deepEqual(page.errors, []);
  assert.equal(
    page.requests.filter((url) => !url.startsWith("data:")).length,
    1,
    "only the file is requested"
  );
}

async function checkAll() {
  process.exitCode = 1; // Also if Chromium goes away, and leaves nothing to wait for.
  const page = new Browser(path.join(folder, "profile"));
  let failures = 0;
  for (const name of Object.keys(cases)) {
    await check(page, name).then(
      () => console.log(`ok ${name}`),
      (error) => {
        console.error(`FAILED ${name}: ${error.stack}`);
        ++failures;
      }
    );
  }
  await page.close();
  fs.rmSync(folder, {recursive: true, maxRetries: 10});
  process.exitCode = Math.min(failures, 1);
}

checkAll();
