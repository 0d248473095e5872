"use strict";
/**
 * @typedef {CanvasRenderingContext2D} Context
 * @typedef {{ lines?: number[][], dots?: number[], text?: [number, number, string][] }} Marks
 * @typedef {{ from: number, to: number, sheet: number, colour: number[], points: number[] }} Stroke
 * @typedef {{ held?: Marks, cursor?: number[], crosshair?: number[], caption?: string, erasedAt?: number }} State
 * @typedef {State & { at: number, erase?: boolean, stored?: Marks }} Change
 */

/** @type {(id: string) => any} */
const element = (id) => document.getElementById(id);
/**
 * @type {{ period: boolean, length: number, speed: number, cell: number[], paper: number[], stops: number[],
 *   glyphs: Record<string, number[][]>, changes: Change[], strokes: Stroke[] }}
 */
const show = JSON.parse(element("show").textContent);

// The glass shows 64 of the tube's units beyond each edge of its addresses.
const GLASS = { width: 4224, height: 3248, margin: 64, scale: 3 / 8 };
const GROUND = "#06160d", STORED = "#8cffa0", WRITE_THRU = "#55d96f";
const FLASH = show.period ? { length: 900, peak: 0.8 } : { length: 180, peak: 0.15 };

/** @param {HTMLCanvasElement} canvas */
function glass(canvas) {
  const { width, height, margin, scale } = GLASS;
  [canvas.width, canvas.height] = [width * scale, height * scale];
  const context = canvas.getContext("2d");
  context.setTransform(scale, 0, 0, -scale, margin * scale, (height - margin) * scale);
  context.lineCap = context.lineJoin = "round";
  return context;
}

/** @param {CanvasPath} path @param {number[]} points */
function trace(path, points) {
  path.moveTo(points[0], points[1]);
  for (let i = 0; i < points.length; i += 2) path.lineTo(points[i] + 0.01, points[i + 1]);
}

/** @param {Context} context @param {Marks} marks @param {string} colour */
function drawMarks(context, { lines = [], dots = [], text = [] }, colour) {
  const [strokes, specks] = [new Path2D(), new Path2D()];
  const pitch = [show.cell[0] / 9.8, show.cell[1] / 13.6];
  for (const line of lines) trace(strokes, line);
  for (const [left, baseline, string] of text) {
    [...string].forEach((character, index) => {
      for (const [column, row] of show.glyphs[character] ?? []) {
        const x = left + index * show.cell[0] + column * pitch[0];
        trace(strokes, [x, baseline + (8 - row) * pitch[1]]);
      }
    });
  }
  for (let i = 0; i < dots.length; i += 2) trace(specks, [dots[i], dots[i + 1]]);
  context.strokeStyle = colour;
  /** @type {[Path2D, number, number][]} */
  const passes = [[strokes, 20, 0.09], [strokes, 5, 1], [specks, 4, 0.5]];
  for (const [path, width, alpha] of passes) {
    [context.lineWidth, context.globalAlpha] = [width, alpha];
    context.stroke(path);
  }
  context.globalAlpha = 1;
}

const tube = {
  screen: glass(element("tube")),
  store: glass(document.createElement("canvas")),
  played: 0,
  state: /** @type {State} */ ({}),

  /** @param {Context} context @param {string} colour */
  wipe(context, colour) {
    context.fillStyle = colour;
    context.fillRect(-GLASS.margin, -GLASS.margin, GLASS.width, GLASS.height);
  },

  // Only the marks since the last erase are drawn, however far the jump.
  /** @param {number} time */
  goTo(time) {
    if (this.played === 0 || show.changes[this.played - 1].at > time) {
      [this.played, this.state] = [0, {}];
      this.wipe(this.store, GROUND);
    }
    /** @type {Marks[]} */
    let fresh = [];
    for (; show.changes[this.played]?.at <= time; this.played++) {
      const change = show.changes[this.played];
      if (change.erase) {
        this.wipe(this.store, GROUND);
        [fresh, this.state.erasedAt] = [[], change.at];
      }
      if (change.stored) fresh.push(change.stored);
      Object.assign(this.state, change);
    }
    for (const marks of fresh) drawMarks(this.store, marks, STORED);
    this.present(time);
  },

  /** @param {number} time */
  present(time) {
    const { screen, state: { held = {}, cursor = [], crosshair = [], erasedAt } } = this;
    screen.save();
    screen.resetTransform();
    screen.drawImage(this.store.canvas, 0, 0);
    screen.restore();
    drawMarks(screen, held, WRITE_THRU);
    if (crosshair.length) {
      const [x, y] = crosshair;
      drawMarks(screen, { lines: [[0, y, 4095, y], [x, 0, x, 3119]] }, "#2f9a4a");
    }
    if (cursor.length) {
      screen.fillStyle = "#2f9a4a";
      screen.fillRect(cursor[0], cursor[1], show.cell[0] * 0.75, show.cell[1] * 0.62);
    }
    const flash = 1 - (time - erasedAt) / FLASH.length;
    if (player.playing && flash > 0) this.wipe(screen, `rgba(92, 232, 118, ${FLASH.peak * flash ** 3})`);
  },
};

const plotter = {
  moment: NaN,

  /** @param {number} time */
  goTo(time) {
    const canvas = element("paper"), [width, height] = show.paper, scale = 0.3;
    const begun = show.strokes.filter((stroke) => stroke.from <= time);
    const last = begun.at(-1);
    const moment = last ? Math.min(time, last.to) : -1;
    canvas.hidden = show.strokes.length === 0;
    if (moment === this.moment) return;
    this.moment = moment;
    [canvas.width, canvas.height] = [width * scale, height * scale];
    const paper = canvas.getContext("2d");
    paper.setTransform(scale, 0, 0, -scale, 0, height * scale);
    paper.fillStyle = "#f8f5ec";
    paper.fillRect(0, 0, width, height);
    paper.lineCap = paper.lineJoin = "round";
    paper.lineWidth = 6;
    for (const stroke of begun.filter(({ sheet }) => sheet === last.sheet)) {
      const points = stroke.to > time ? this.partOf(stroke, time) : stroke.points;
      paper.strokeStyle = paper.fillStyle = `rgb(${stroke.colour})`;
      paper.beginPath();
      trace(paper, points);
      paper.stroke();
      if (stroke.to > time) this.drawArm(paper, points.slice(-2));
    }
  },

  /** @param {Stroke} stroke @param {number} time */
  partOf({ points, from, to }, time) {
    const sides = ((time - from) / (to - from)) * (points.length / 2 - 1);
    const done = points.slice(0, 2 * Math.floor(sides) + 2);
    const next = points.slice(done.length, done.length + 2);
    return done.concat(next.map((value, axis) => done.at(axis - 2) + (value - done.at(axis - 2)) * (sides % 1)));
  },

  /** @param {Context} paper @param {number[]} at */
  drawArm(paper, [x, y]) {
    paper.beginPath();
    paper.arc(x, y, 34, 0, 2 * Math.PI);
    paper.fill();
    paper.fillStyle = "rgba(70, 74, 72, 0.55)";
    paper.fillRect(x + 44, 0, 90, show.paper[1]);
  },
};

const player = {
  time: 0,
  playing: false,
  frame: 0,

  /** @param {number} time */
  goTo(time) {
    this.time = Math.max(0, Math.min(time, show.length));
    if (this.time === show.length) this.setPlaying(false);
    tube.goTo(this.time);
    plotter.goTo(this.time);
    const caption = tube.state.caption ?? "";
    if (element("caption").textContent !== caption) element("caption").textContent = caption;
    /** @param {number} ms */
    const clock = (ms) => `${Math.floor(ms / 60000)}:${String(Math.floor(ms / 1000) % 60).padStart(2, "0")}`;
    element("clock").textContent = `${clock(this.time)} / ${clock(show.length)}`;
    element("scrubber").value = this.time;
  },

  /** @param {boolean} playing */
  setPlaying(playing) {
    this.playing = playing;
    element("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    /** @type {number | undefined} */
    let before;
    /** @param {number} now */
    const tick = (now) => {
      this.frame = requestAnimationFrame(tick);
      // A tab that was hidden goes on from where it was.
      this.goTo(this.time + Math.min(now - (before ?? now), 250) * element("speed").value);
      before = now;
    };
    if (playing) this.frame = requestAnimationFrame(tick);
  },

  toggle() {
    if (this.time === show.length) this.goTo(0);
    this.setPlaying(!this.playing);
  },

  /** @param {boolean} isForward */
  step(isForward) {
    this.setPlaying(false);
    const later = show.stops.find((stop) => stop > this.time) ?? show.length;
    this.goTo(isForward ? later : show.stops.findLast((stop) => stop < this.time) ?? 0);
  },
};

for (const speed of new Set([0.5, 1, 2, 4, 16, show.speed].sort((a, b) => a - b))) {
  element("speed").add(new Option(`${speed}×`, String(speed), false, speed === show.speed));
}
element("scrubber").max = show.length;
element("scrubber").oninput = () => player.goTo(Number(element("scrubber").value));
element("play").onclick = () => player.toggle();
element("back").onclick = () => player.step(false);
element("on").onclick = () => player.step(true);
document.onkeydown = (event) => {
  const target = /** @type {Element} */ (event.target);
  if (target.matches("select") || (event.key === " " && target.matches("button"))) return;
  if (event.key === " ") player.toggle();
  else if (event.key === "ArrowLeft" || event.key === "ArrowRight") player.step(event.key === "ArrowRight");
  else return;
  event.preventDefault();
};
player.goTo(0);
player.setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
