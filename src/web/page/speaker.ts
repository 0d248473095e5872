// Plays the samples that the engine makes. The device is let go after a silence, so an idle page mixes nothing.

/** As in front/sound. */
const SAMPLE_RATE = 44_100;
/** Samples are queued in blocks of this many, one block ahead of the ear. */
const BLOCK = 2205;
const BLOCK_MS = (1000 * BLOCK) / SAMPLE_RATE;
const LINGER_MS = 2000;

type Source = (samples: number) => Float32Array | undefined;

let context: AudioContext | undefined;
/** When the queued samples end, on the page's clock in milliseconds and on the device's in seconds. */
const queuedUntil = { page: 0, device: 0 };
let isPlaying = false;
let letGo: number | undefined;

/** Plays whatever `take` has, and goes on asking it until it falls silent. */
export function play(take: Source): void {
  if (!isPlaying) queueNext(take);
}

function queueNext(take: Source): void {
  const samples = take(BLOCK);
  const wasPlaying = isPlaying;
  isPlaying = samples !== undefined;
  if (!samples) {
    if (wasPlaying) letGo = window.setTimeout(() => void context?.suspend(), LINGER_MS);
    return;
  }
  clearTimeout(letGo);
  queuedUntil.page = Math.max(queuedUntil.page, performance.now()) + BLOCK_MS;
  setTimeout(queueNext, queuedUntil.page - performance.now() - BLOCK_MS, take);
  // Opening the device is slow, and must not come between a key and its glyph.
  setTimeout(queue, 0, samples);
}

function queue(samples: Float32Array): void {
  // A browser makes no sound before the user has done something, so until then it is thrown away.
  if (navigator.userActivation?.hasBeenActive === false) return;
  context ??= new AudioContext({ sampleRate: SAMPLE_RATE });
  if (context.state === "suspended") context.resume().catch(() => {});
  // A device that has stalled is not given a backlog to play later.
  if (queuedUntil.device > context.currentTime + (4 * BLOCK_MS) / 1000) return;
  const buffer = new AudioBuffer({ length: BLOCK, sampleRate: SAMPLE_RATE });
  buffer.getChannelData(0).set(samples);
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  const start = Math.max(queuedUntil.device, context.currentTime);
  source.start(start);
  queuedUntil.device = start + buffer.duration;
}
