// The inputs that every library gets.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

/** @typedef {import("./peers.js").Patch} Patch */
/** @typedef {{endContent: string, txns: {agent: number, parents: number[], patches: Patch[]}[]}} Trace */
/** @typedef {{ours: Patch[], theirs: Patch[], merged: string}} Fork */

/**
 * @param {string} folder
 * @param {string} name
 * @returns {Trace}
 */
export function readTrace(folder, name) {
  return JSON.parse(gunzipSync(readFileSync(join(folder, `${name}.json.gz`))).toString());
}

/**
 * 100 edits for each side, spread over the text and apart, so that one merge is right.
 * @param {string} text
 * @returns {Fork}
 */
export function forkOf(text) {
  const step = Math.floor(text.length / 200);
  /** @type {Fork} */
  const fork = { ours: [], theirs: [], merged: text.slice(200 * step) };
  for (let number = 199; number >= 0; number--) {
    const deleted = number % 3 === 0 ? 5 : 0;
    const inserted = `edit ${number} `;
    (number % 2 === 0 ? fork.ours : fork.theirs).push([number * step, deleted, inserted]);
    fork.merged = inserted + text.slice(number * step + deleted, (number + 1) * step) + fork.merged;
  }
  return fork;
}
