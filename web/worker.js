// Runs loadrom's core, away from the page, so that the page stays responsive. The first message
// is the core in Base64, and every later one is an Order.
"use strict";

/**
 * The exports of bindings.h. Strings and results are addresses in `memory`.
 * @typedef {object} Core
 * @property {WebAssembly.Memory} memory
 * @property {() => void} _initialize
 * @property {(size: number) => number} web_argument
 * @property {(mode: number, flashSize: number, mapper: boolean, bridge: boolean,
 *             flashWaits: boolean, volume: number, noPsg: boolean) => void} web_choose
 * @property {(size: number) => void} web_add
 * @property {(id: number) => void} web_set_type
 * @property {(id: number) => void} web_remove
 * @property {() => void} web_remove_all
 * @property {(size: number) => void} web_inspect
 * @property {() => void} web_plan
 * @property {() => boolean} web_pack
 * @property {() => number} web_result
 * @property {() => number} web_result_size
 */

/** In the order of enum mode in loadrom/recipe.h. */
const MODES = [null, "menu", "game", "nextor", "selftest"];
const PROGRESS_INTERVAL_MS = 50;
const PIECE_SIZE = 1 << 20;
const FILES_AT_A_TIME = 32;

/** @type {Core} */
let core;
/** The file that the core is reading. @type {Blob} */
let openFile;
/** The piece of it that was read last: every call to the browser takes about a millisecond. */
let piece = {offset: 0, bytes: new Uint8Array()};
let lastProgress = 0;
let lastOrder = Promise.resolve();

/** @param {Answer} message */
function answer(message) {
    postMessage(message);
}

/** @param {string} work @param {number} done @param {number} total */
function showProgress(work, done, total) {
    if (performance.now() - lastProgress > PROGRESS_INTERVAL_MS) {
        lastProgress = performance.now();
        answer({kind: "progress", work, done, total});
    }
}

/** @param {Blob} file @param {Uint8Array} start as much of it as has been read */
function open(file, start) {
    openFile = file;
    piece = {offset: 0, bytes: start};
}

/**
 * Copies part of the open file into the core's memory.
 * @param {number} offset @param {number} address @param {number} size
 * @returns {boolean} whether it could be read
 */
function readFile(offset, address, size) {
    if (offset < piece.offset || offset + size > piece.offset + piece.bytes.length) {
        try {
            const part = openFile.slice(offset, offset + Math.max(size, PIECE_SIZE));
            piece = {offset, bytes: new Uint8Array(new FileReaderSync().readAsArrayBuffer(part))};
        } catch {
            return false;
        }
    }
    const bytes = piece.bytes.subarray(offset - piece.offset, offset - piece.offset + size);
    new Uint8Array(core.memory.buffer).set(bytes, address);
    return bytes.length === size;
}

/** @param {string} base64 */
function startCore(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) {
        bytes[i] = text.charCodeAt(i);
    }
    // The C library links a few system calls, but the core makes none.
    const system = new Proxy({}, {get: (_, name) => () => {
        throw new Error(`the core called ${String(name)}`);
    }});
    const page = {
        page_read_file: readFile,
        page_show_progress: showProgress.bind(null, "Recognising"),
    };
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes),
        {page, wasi_snapshot_preview1: system});
    core = /** @type {Core} */ (/** @type {unknown} */ (instance.exports));
    core._initialize();
}

/** Sets the string that the next call takes. @param {string} text */
function pass(text) {
    const bytes = new TextEncoder().encode(text);
    const address = core.web_argument(bytes.length);
    new Uint8Array(core.memory.buffer).set(bytes, address);
}

/** @returns {Uint8Array} a view of the last call's result, until the next call */
function result() {
    return new Uint8Array(core.memory.buffer, core.web_result(), core.web_result_size());
}

function jsonResult() {
    return JSON.parse(new TextDecoder().decode(result()));
}

/** If this fails, so does readFile, and the core reports it. @param {DroppedFile} dropped */
async function readStart({file}) {
    const start = file.size > PIECE_SIZE ? file.slice(0, PIECE_SIZE) : file;
    return new Uint8Array(await start.arrayBuffer().catch(() => new ArrayBuffer(0)));
}

/** The browser reads the next files while the core takes these. @param {DroppedFile[]} files */
async function add(files) {
    const starts = files.slice(0, FILES_AT_A_TIME).map(readStart);
    for (const [done, {file, path}] of files.entries()) {
        showProgress("Reading", done, files.length);
        if (done + FILES_AT_A_TIME < files.length) {
            starts.push(readStart(files[done + FILES_AT_A_TIME]));
        }
        open(file, await starts.shift() ?? new Uint8Array());
        pass(path);
        core.web_add(file.size);
    }
}

/** @param {Change} change */
async function apply(change) {
    switch (change.kind) {
    case "add":
        await add(change.files);
        break;
    case "set-type":
        pass(change.type);
        core.web_set_type(change.id);
        break;
    case "remove":
        core.web_remove(change.id);
        break;
    case "remove-all":
        core.web_remove_all();
        break;
    case "inspect":
        open(change.file, new Uint8Array());
        pass(change.file.name);
        core.web_inspect(change.file.size);
        answer({kind: "image", name: change.file.name, report: jsonResult()});
        break;
    case "pack":
        if (core.web_pack()) {
            answer({kind: "uf2", file: new Blob([result()], {type: "application/octet-stream"})});
        }
        break;
    }
}

/** @param {Order} order */
async function carryOut({change, choices}) {
    lastProgress = performance.now();
    core.web_choose(MODES.indexOf(choices.mode), choices.flashSize, choices.mapper,
        choices.bridge, choices.flashWaits, choices.volume ?? -1, choices.noPsg);
    await apply(change);
    core.web_plan();
    answer({kind: "plan", plan: jsonResult()});
}

onmessage = (/** @type {MessageEvent<string | Order>} */ {data}) => {
    lastOrder = lastOrder
        .then(() => typeof data === "string" ? startCore(data) : carryOut(data))
        .catch(error => answer({kind: "crash", message: String(error)}));
};
