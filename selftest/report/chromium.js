// @ts-check
// Drives headless Chromium through its debugging pipe, so that the tests need no npm package.
"use strict";

const { spawn } = require("node:child_process");
const { once } = require("node:events");

/** @typedef {{id?: number, method?: string, params?: any, result?: any, error?: any}} Message */

class Browser {
  /** Every address that a page asked for, and every error of its scripts. */
  requests = /** @type {string[]} */ ([]);
  errors = /** @type {string[]} */ ([]);
  #waiters = /** @type {Map<number | string, (message: Message) => void>} */ (new Map());
  #lastId = 0;
  #session = /** @type {string | undefined} */ (undefined);
  #child;

  /**
   * @param {string} program
   * @param {string} profile an empty directory
   */
  constructor(program, profile) {
    const flags = [
      "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
      "--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe",
      "--host-resolver-rules=MAP * ~NOTFOUND", `--user-data-dir=${profile}`,
      // The sandbox cannot start as root or in most containers, and the pages are our own.
      "--no-sandbox",
    ];
    let unread = "";
    let log = "";

    this.#child = spawn(program, flags, { stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"] });
    this.#child.stderr?.on("data", (chunk) => (log += chunk));
    this.#child.stdio[3]?.on("error", () => {});
    this.#child.on("exit", () => {
      for (const wake of this.#waiters.values()) wake({ error: { message: `ended: ${log}` } });
    });
    this.#child.stdio[4]?.on("data", (chunk) => {
      const messages = (unread + chunk).split("\0");
      unread = messages.pop() ?? "";
      for (const message of messages) this.#receive(JSON.parse(message));
    });
  }

  /** @param {Message} message */
  #receive(message) {
    const key = message.id ?? message.method ?? "";

    if (key === "Network.requestWillBeSent") this.requests.push(message.params.request.url);
    if (key === "Runtime.exceptionThrown") this.errors.push(JSON.stringify(message.params));
    this.#waiters.get(key)?.(message);
    this.#waiters.delete(key);
  }

  /**
   * @param {number | string} key the id of a command, or the name of an event
   * @returns {Promise<any>}
   */
  #answer(key) {
    return new Promise((resolve, reject) =>
      this.#waiters.set(key, ({ result, error }) =>
        error ? reject(new Error(`Chromium: ${error.message}`)) : resolve(result)));
  }

  /**
   * @param {string} method of the DevTools protocol
   * @param {object} params
   * @returns {Promise<any>}
   */
  send(method, params = {}) {
    const id = ++this.#lastId;
    const pipe = /** @type {import("node:stream").Writable} */ (this.#child.stdio[3]);

    pipe.write(`${JSON.stringify({ id, method, params, sessionId: this.#session })}\0`);
    return this.#answer(id);
  }

  /** @param {string} url */
  async open(url) {
    if (this.#session === undefined) {
      const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
      const attached = await this.send("Target.attachToTarget", { targetId, flatten: true });
      this.#session = attached.sessionId;
      for (const domain of ["Page", "Runtime", "Network"]) await this.send(`${domain}.enable`);
    }
    // By way of a blank page, since a change of fragment alone would load nothing.
    for (const step of ["about:blank", url]) {
      await Promise.all([
        this.#answer("Page.loadEventFired"),
        this.send("Page.navigate", { url: step }),
      ]);
    }
  }

  /**
   * @param {string} expression
   * @returns {Promise<any>}
   */
  async evaluate(expression) {
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", {
      expression, returnByValue: true, awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(`${expression}: ${result.description}`);
    return result.value;
  }

  /** @param {string} selector of what to click with the mouse */
  async click(selector) {
    const point = await this.evaluate(`(() => {
      const element = document.querySelector(${JSON.stringify(selector)});
      element.scrollIntoView({ block: "center" });
      const box = element.getClientRects()[0];
      return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    })()`);
    for (const type of ["mousePressed", "mouseReleased"]) {
      await this.send("Input.dispatchMouseEvent", { type, ...point, button: "left", clickCount: 1 });
    }
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    return this.send("Emulation.setDeviceMetricsOverride", {
      width, height, deviceScaleFactor: 1, mobile: false,
    });
  }

  async close() {
    if (this.#child.exitCode !== null || this.#child.signalCode !== null) return;
    this.#session = undefined;
    await Promise.all([once(this.#child, "close"), this.send("Browser.close").catch(() => {})]);
  }
}

module.exports = { Browser };
