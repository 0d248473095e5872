// Times the built page in headless Chromium, and fails if a figure misses its target.
// docs/performance.md gives the methods. `node benches/web.mjs` needs `make web` and `make build` first.

import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Tab, launch, native, write } from "../tests/web/browser.mjs";

const FRAME_MS = 1000 / 60;
const PILE = "SET pile = BSET FOR i TO 600 DO BEGIN POLY p = cuboid(9,2,3); MOVE p TO MOD(i,7),i/9.0,MOD(i,5) \\7*i,11*i,13*i; p END ESET;";
const LOOP = "WHILE TRUE DO BEGIN END;";
const OPERATOR = "WHILE TRUE DO COMBINE pile WITH NULL;";

/**
 * Runs in the page. It notes the last key, the first paint after it, and when the prompt last appeared;
 * and when the host was last started, and last committed.
 */
const PROBE = `{
  const marks = (window.marks = { key: 0, painted: 0, prompt: 0, launched: 0, replied: 0 });
  addEventListener("keydown", (event) => Object.assign(marks, { key: event.timeStamp, painted: 0 }), true);
  const put = CanvasRenderingContext2D.prototype.putImageData;
  CanvasRenderingContext2D.prototype.putImageData = function (...given) {
    put.apply(this, given);
    marks.painted ||= performance.now();
  };
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    if (message.launch) marks.launched = performance.now();
    if (message.launch) this.addEventListener("message", ({ data, timeStamp }) => data.changes?.size && (marks.replied = timeStamp));
    post.call(this, message);
  };
  new MutationObserver(() => {
    const typed = document.querySelector("#typed")?.textContent;
    if (typed === "* " && marks.typed !== typed) marks.prompt = performance.now();
    marks.typed = typed;
  }).observe(document, { subtree: true, childList: true });
}`;

/** @typedef {{ key: number, painted: number, prompt: number, launched: number, replied: number }} Marks */

/** @type {(times: number[], share: number) => number} */
const percentile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];

/** @type {(what: string, figure: number, target: number, detail: string) => void} */
function report(what, figure, target, detail) {
  console.log(`${what}: ${figure.toFixed(2)}, target ${target.toFixed(1)} (${detail})${figure > target ? "  MISSED" : ""}`);
  if (figure > target) process.exitCode = 1;
}

/** @type {(what: string, times: number[], target: number) => void} */
function reportTimes(what, times, target) {
  report(`${what}, ms at the 99th percentile`, percentile(times, 0.99), target, `median ${percentile(times, 0.5).toFixed(2)} of ${times.length}`);
}

/** @type {(count: number, measure: (turn: number) => Promise<number>) => Promise<number[]>} */
async function repeat(count, measure) {
  const times = [];
  for (let turn = 0; turn < count; turn++) times.push(await measure(turn));
  return times;
}

/**
 * Waits in the page, so that the driver's own polling takes no processor from what is timed.
 * @type {(tab: Tab, isDone: string) => Promise<Marks>}
 */
const marksWhen = (tab, isDone) =>
  tab.page.evaluate(`(async () => { while (!(${isDone})) await new Promise((resume) => setTimeout(resume, 10)); return marks; })()`);

/**
 * The keys come too often for the cursor to blink, so the first paint after each is its echo.
 * @type {(tab: Tab) => Promise<number[]>}
 */
async function keyTimes(tab) {
  const times = await repeat(310, async (turn) => {
    await tab.page.keyboard.press(turn % 2 === 0 ? "w" : "Backspace");
    await sleep(25 + (turn % 7) * 3);
    const { key, painted } = await marksWhen(tab, "marks.painted");
    return painted - key;
  });
  return times.slice(10);
}

/** @type {(tab: Tab) => Promise<number>} */
async function stop(tab) {
  await tab.control("c");
  const { key, prompt } = await marksWhen(tab, "marks.prompt > marks.key");
  return prompt - key;
}

const browser = await launch("chromium");
/** @type {() => Promise<Tab>} */
const open = async () => Tab.open(await browser.createBrowserContext(), "#", { before: PROBE });
await sleep(2000);

const openings = await repeat(7, async () => {
  const fresh = await open();
  const { prompt } = await marksWhen(fresh, "marks.prompt");
  await fresh.page.browserContext().close();
  return prompt;
});
report("Open to prompt, ms", Math.max(...openings), 1000, `slowest of 7 first visits; median ${percentile(openings, 0.5).toFixed(0)}`);

const tab = await open();
await tab.enter(PILE);
await tab.press("Start typing");
reportTimes("Key to glyph", await keyTimes(tab), FRAME_MS);
for (const [where, endless] of [["in a loop", LOOP], ["inside a shape operator", OPERATOR]]) {
  await tab.type(endless);
  reportTimes(`Key to glyph, ${where}`, await keyTimes(tab), FRAME_MS);
  await stop(tab);
  const stops = await repeat(20, async (turn) => {
    await tab.type(endless);
    await sleep(150 + 13 * turn);
    return stop(tab);
  });
  reportTimes(`^C to prompt, ${where}`, stops, 200);
}

write("house.glide", readFileSync("examples/house.glide"));
/** @type {number[][]} */
const [natively, starting, hosting] = [[], [], []];
const inPage = await repeat(9, async () => {
  const began = performance.now();
  native("run", "house.glide", "--screen", "house.png");
  natively.push(performance.now() - began);
  await tab.page.evaluate(`marks.key = performance.now(); document.querySelector('a[href="#example=house"]').click()`);
  const { key, prompt, launched, replied } = await marksWhen(tab, "marks.prompt > marks.key");
  starting.push(launched - key);
  hosting.push(replied - launched);
  await sleep(1000);
  return prompt - key;
});
const [page, own, start, host] = [inPage, natively, starting, hosting].map((times) => Math.round(percentile(times, 0.5)));
report("The house drawn, over its native time", page / own, 2, `medians of 9: ${page} ms, of which ${start} to start the host and ${host} in it, against ${own}`);

const system = await browser.target().createCDPSession();
/** @type {() => Promise<number>} */
const seconds = async () => (await system.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
/** @type {() => Promise<number>} */
async function idleShare() {
  await sleep(15_000);
  const before = await seconds();
  await sleep(60_000);
  return (100 * ((await seconds()) - before)) / 60;
}
const idle = await idleShare();
await tab.page.goto("about:blank");
report("Idle, % of a core", idle, 1, `all the browser's processes over a minute; ${(await idleShare()).toFixed(2)} with a blank page`);
await browser.close();
