// The other libraries behind one interface. Indexes count UTF-16 units or code points, which is
// the same for the traces used.
import * as Automerge from "@automerge/automerge";
import { Doc as DiamondDoc } from "diamond-types-node";
import { LoroDoc } from "loro-crdt";
import * as Y from "yjs";

/** @typedef {[index: number, deleted: number, inserted: string]} Patch */

/**
 * @typedef {object} Copy
 * @property {(patches: Patch[]) => void} edit One call for each patch, then one commit.
 * @property {(patches: Patch[]) => Uint8Array} editForDelta
 * @property {(bytes: Uint8Array) => void} join A delta or a whole file.
 * @property {() => string} text
 * @property {() => Uint8Array} save
 * @property {() => void} free
 */

/** @typedef {(agent: number, bytes?: Uint8Array) => Copy} Peer */

/**
 * @param {Patch[]} patches
 * @param {(index: number, count: number) => void} erase
 * @param {(index: number, text: string) => void} insert
 */
function apply(patches, erase, insert) {
  for (const patch of patches) {
    if (patch[1] > 0) erase(patch[0], patch[1]);
    if (patch[2] !== "") insert(patch[0], patch[2]);
  }
}

/** @type {Peer} */
function diamondTypes(agent, bytes) {
  const doc = bytes ? DiamondDoc.fromBytes(bytes, `${agent}`) : new DiamondDoc(`${agent}`);
  return {
    edit: (patches) =>
      apply(
        patches,
        (at, count) => doc.del(at, count),
        (at, text) => doc.ins(at, text),
      ),
    editForDelta(patches) {
      const before = doc.getLocalVersion();
      this.edit(patches);
      return doc.getPatchSince(before);
    },
    join: (other) => doc.mergeBytes(other),
    text: () => doc.get(),
    save: () => doc.toBytes(),
    free: () => doc.free(),
  };
}

/**
 * Without history, a file keeps only what came after it was first loaded: enough to merge copies.
 * @param {boolean} keepsHistory
 * @returns {Peer}
 */
const loro = (keepsHistory) => (agent, bytes) => {
  const doc = new LoroDoc();
  doc.setPeerId(agent);
  if (bytes) doc.import(bytes);
  const text = doc.getText("t");
  return {
    edit(patches) {
      apply(
        patches,
        (at, count) => text.delete(at, count),
        (at, added) => text.insert(at, added),
      );
      doc.commit();
    },
    editForDelta(patches) {
      const from = doc.oplogVersion();
      this.edit(patches);
      return doc.export({ mode: "update", from });
    },
    join: (other) => doc.import(other),
    text: () => text.toString(),
    save: () =>
      keepsHistory || bytes
        ? doc.export({ mode: "snapshot" })
        : doc.export({ mode: "shallow-snapshot", frontiers: doc.frontiers() }),
    free() {
      text.free();
      doc.free();
    },
  };
};

/** @type {Peer} */
function yjs(agent, bytes) {
  const doc = new Y.Doc();
  if (bytes) Y.applyUpdateV2(doc, bytes);
  doc.clientID = agent;
  const text = doc.getText("t");
  return {
    edit: (patches) =>
      apply(
        patches,
        (at, count) => text.delete(at, count),
        (at, added) => text.insert(at, added),
      ),
    editForDelta(patches) {
      let delta = Y.encodeStateAsUpdateV2(new Y.Doc());
      const keep = (/** @type {Uint8Array} */ update) => (delta = update);
      doc.on("updateV2", keep);
      doc.transact(() => this.edit(patches));
      doc.off("updateV2", keep);
      return delta;
    },
    join: (other) => Y.applyUpdateV2(doc, other),
    text: () => text.toString(),
    save: () => Y.encodeStateAsUpdateV2(doc),
    free: () => doc.destroy(),
  };
}

const emptyAutomerge = Automerge.save(Automerge.from({ t: "" }));

/** @type {Peer} */
function automerge(agent, bytes = emptyAutomerge) {
  /** @type {Automerge.Doc<{t: string}>} */
  let doc = Automerge.load(bytes, { actor: agent.toString(16).padStart(8, "0") });
  return {
    edit(patches) {
      doc = Automerge.change(doc, (draft) => {
        for (const [index, deleted, inserted] of patches)
          Automerge.splice(draft, ["t"], index, deleted, inserted);
      });
    },
    editForDelta(patches) {
      const before = Automerge.getHeads(doc);
      this.edit(patches);
      return Automerge.saveSince(doc, before);
    },
    join: (other) => (doc = Automerge.loadIncremental(doc, other)),
    text: () => doc.t,
    save: () => Automerge.save(doc),
    free: () => Automerge.free(doc),
  };
}

/** @type {Record<string, Peer>} */
export const peers = {
  "diamond-types": diamondTypes,
  Loro: loro(true),
  "Loro, no history": loro(false),
  Yjs: yjs,
  Automerge: automerge,
};
