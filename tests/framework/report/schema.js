// Checks `ravine schema` with a validator: it takes every example, and refuses slips.
//
//   node schema.js RAVINE
"use strict";
const assert = require("assert").strict;
const {execFileSync, spawnSync} = require("child_process");
const fs = require("fs");
const os = require("os");
const path = require("path");
const Ajv = require("ajv");
const yaml = require("js-yaml");

const program = process.argv[2];
const schema = JSON.parse(execFileSync(program, ["schema"], {encoding: "utf8"}));
const validate = new Ajv({strict: false, strictNumbers: false}).compile(schema);
const load = (/** @type {string} */ file) => yaml.load(fs.readFileSync(file, "utf8"));

/**
 * @param {string} folder
 * @returns {string[]}
 */
function yamlFilesIn(folder) {
  return fs.readdirSync(folder, {withFileTypes: true}).flatMap((/** @type {any} */ entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? yamlFilesIn(file) : file.endsWith(".yaml") ? [file] : [];
  });
}

function checkExamples() {
  const files = ["../../../configs/problems", "../../../plugins"].flatMap((folder) =>
    yamlFilesIn(path.join(__dirname, folder))
  );
  const installed = JSON.parse(execFileSync(program, ["list", "--json"], {encoding: "utf8"})).map(
    (/** @type {{name: string}} */ plugin) => plugin.name
  );
  let count = 0;
  for (const file of files) {
    const top = load(file);
    const runFile = top.problem
      ? top
      : installed.includes(top.name) && top.example && yaml.load(top.example);
    if (!runFile) continue;
    assert.ok(validate(runFile), `${file}: ${JSON.stringify((validate.errors || []).slice(-8))}`);
    ++count;
  }
  assert.ok(count > 50);
}

/**
 * The schema and the program must agree on each of these.
 * @type {[string, boolean][]}
 */
const endings = [
  ["pipeline: [{random-search: {samples: 5, budget: 30%}}, {bfgs: {line_search: brent}}]", true],
  ["pipeline: {portfolio: {pipelines: [bfgs, [nelder-mead, bfgs]]}}", true],
  [
    "pipeline: global-search\nbudget: 500\nseed: random\nverify: false\nisolate: {timeout: 5}",
    true,
  ],
  ["pipeline: bgfs", false],
  ["pipeline: rosenbrock", false],
  ["pipeline: {bfgs: {tolerence: 1}}", false],
  ["pipeline: {multistart: {pipeline: {random-search: {samples: 0}}}}", false],
  ["pipeline: {random-search: {sampling: fair}}", false],
  ["budget: {evaluation: 5}", false],
];

function checkAgreement() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ravine-schema-"));
  const file = path.join(folder, "run.yaml");
  for (const [ending, isValid] of endings) {
    fs.writeFileSync(
      file,
      `problem: {variables: {x: [0, 1], y: [0, 1]}, minimize: x + y}\n${ending}\n`
    );
    assert.equal(validate(load(file)), isValid, ending);
    assert.equal(spawnSync(program, ["check", file]).status, isValid ? 0 : 2, ending);
  }
  fs.rmSync(folder, {recursive: true});
}

checkAgreement();
checkExamples();
