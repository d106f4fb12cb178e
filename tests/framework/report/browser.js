// Headless Chromium, driven through its DevTools protocol over a pipe.
"use strict";
const {spawn} = require("child_process");
const {pathToFileURL} = require("url");

class Browser {
  /** @param {string} profile An empty folder. */
  constructor(profile) {
    const flags = [
      "--headless",
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-sync",
      "--disable-background-networking",
      "--disable-component-update",
      "--hide-scrollbars",
      "--remote-debugging-pipe",
      `--user-data-dir=${profile}`,
    ];
    if (process.getuid() === 0) flags.push("--no-sandbox");
    this.child = spawn("chromium", [...flags, "about:blank"], {
      stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"],
    });
    let complaints = "";
    this.child.stderr.on("data", (/** @type {string} */ chunk) => (complaints += chunk));
    for (const pipe of this.child.stdio.slice(3)) {
      pipe.on("error", () => {
        throw new Error(`Chromium has ended: ${complaints}`);
      });
    }
    this.ended = new Promise((resolve) => this.child.on("close", resolve));
    /**
     * @type {Map<number | string, (message: any) => void>} By a command's number or an event's
     * name.
     */
    this.waiting = new Map();
    this.count = 0;
    /** @type {string | undefined} */
    this.session = undefined;
    /** @type {string[]} Since the last page was opened. */
    this.errors = [];
    /** @type {string[]} */
    this.requests = [];

    let rest = "";
    this.child.stdio[4].setEncoding("utf8").on("data", (/** @type {string} */ chunk) => {
      const messages = (rest + chunk).split("\0");
      rest = messages.pop() || "";
      for (const message of messages) this.receive(JSON.parse(message));
    });
  }

  /** @param {{id?: number, method: string, params: any}} message */
  receive(message) {
    const {id, method, params} = message;
    if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
    if (
      ["Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"].includes(method)
    ) {
      this.errors.push(JSON.stringify(params));
    }
    const resolve = this.waiting.get(id || method);
    if (resolve) resolve(message);
  }

  /**
   * @param {string} method
   * @param {object} [params]
   * @returns {Promise<any>}
   */
  async send(method, params = {}) {
    const id = ++this.count;
    this.child.stdio[3].write(`${JSON.stringify({id, method, params, sessionId: this.session})}\0`);
    const answer = await new Promise((resolve) => this.waiting.set(id, resolve));
    if (answer.error) throw new Error(`${method}: ${answer.error.message}`);
    return answer.result;
  }

  /**
   * @param {string} file
   * @param {number} width
   */
  async open(file, width) {
    if (!this.session) {
      const {targetId} = await this.send("Target.createTarget", {url: "about:blank"});
      this.session = (
        await this.send("Target.attachToTarget", {targetId, flatten: true})
      ).sessionId;
      for (const domain of ["Page", "Runtime", "Log", "Network"])
        await this.send(`${domain}.enable`);
    }
    await this.resize(width);
    this.errors = [];
    this.requests = [];
    const loaded = new Promise((resolve) => this.waiting.set("Page.loadEventFired", resolve));
    await this.send("Page.navigate", {url: pathToFileURL(file).href});
    await loaded;
  }

  /**
   * Returns once the page has had time to draw itself again.
   * @param {number} width
   */
  async resize(width) {
    await this.send("Emulation.setDeviceMetricsOverride", {
      width,
      height: 900,
      deviceScaleFactor: 1,
      mobile: false,
    });
    await this.run(async () => {
      for (let frame = 0; frame < 3; ++frame) await new Promise(requestAnimationFrame);
    });
  }

  /**
   * Calls a function in the page.
   * @param {(...values: any[]) => any} code
   * @param {...unknown} values
   * @returns {Promise<any>}
   */
  async run(code, ...values) {
    const expression = `(${code})(...${JSON.stringify(values)})`;
    const answer = await this.send("Runtime.evaluate", {
      expression,
      returnByValue: true,
      awaitPromise: true,
    });
    if (answer.exceptionDetails) throw new Error(answer.exceptionDetails.exception.description);
    return answer.result.value;
  }

  /**
   * Of the whole page, as PNG.
   * @returns {Promise<Uint8Array>}
   */
  async screenshot() {
    const clip = {...(await this.send("Page.getLayoutMetrics")).cssContentSize, scale: 1};
    return Buffer.from(
      (await this.send("Page.captureScreenshot", {clip, captureBeyondViewport: true})).data,
      "base64"
    );
  }

  async close() {
    this.child.kill();
    await this.ended;
  }
}

module.exports = {Browser};
