// The page: sends the user's changes to the worker, and shows the plan that comes back.
import {chosenFiles, droppedFiles} from "./dropped.js";
import {element, imageRow, itemRow, sizeText, withoutOptions} from "./rows.js";

const MB = 1 << 20;
const ROWS_AT_A_TIME = 100;

/**
 * @template {HTMLElement} Kind
 * @param {string} id @param {new () => Kind} kind @returns {Kind}
 */
function find(id, kind) {
    const found = document.getElementById(id);
    if (!(found instanceof kind)) {
        throw new Error(`the page has no ${kind.name} called ${id}`);
    }
    return found;
}

const part = (/** @type {string} */ id) => find(id, HTMLElement);
const input = (/** @type {string} */ id) => find(id, HTMLInputElement);
const form = find("choices", HTMLFormElement);
const modes = /** @type {RadioNodeList} */ (form.elements.namedItem("mode"));
const chooser = input("files");
const download = find("download", HTMLButtonElement);
const progressBar = find("progress-bar", HTMLProgressElement);
const worker = new Worker(URL.createObjectURL(new Blob([part("worker").textContent ?? ""])));

/** Until the user picks a mode, it follows the files. @type {Mode | null} */
let chosenMode = null;
/** @type {number | null} */
let chosenVolume = null;
/** @type {Plan | null} */
let plan = null;
let unansweredOrders = 0;
let rowsShown = ROWS_AT_A_TIME;
let uf2Address = "";

/** @param {Change} change */
function request(change) {
    /** @type {Order} */
    const order = {change, choices: {
        mode: chosenMode,
        flashSize: Number(find("flash-size", HTMLSelectElement).value) * MB,
        mapper: input("mapper").checked,
        bridge: input("bridge").checked,
        flashWaits: input("flash-waits").checked,
        volume: chosenVolume,
        noPsg: input("no-psg").checked,
    }};
    part("drop-problem").textContent = "";
    unansweredOrders++;
    document.body.setAttribute("aria-busy", "true");
    part("status").textContent = change.kind === "pack" ? "Packing…" : "";
    worker.postMessage(order);
}

/** @param {DroppedFile[]} files */
function add(files) {
    const isImage = (/** @type {DroppedFile} */ {path}) => /^[^/]*\.uf2$/i.test(path);
    const image = files.find(isImage);
    const others = files.filter(file => file !== image);
    request({kind: "add", files: others.sort((a, b) => a.path < b.path ? -1 : 1)});
    if (image) {
        request({kind: "inspect", file: image.file});
    }
}

/** loadrom's messages start in lower case, or with a file's name. @param {string} word */
function capitalised(word) {
    return word[0].toUpperCase() + word.slice(1);
}

/** @param {string | null} message */
function showProblem(message) {
    part("problem").textContent =
        withoutOptions(message ?? "").replace(/^(the|there|only) /, capitalised);
    part("problem").hidden = !message;
    download.disabled = Boolean(message);
    if (message) {
        part("status").textContent = "";
    }
}

/** Keeps the keyboard's place, although every row is made anew. @param {Plan} shown */
function showItems({items, types}) {
    const table = find("items", HTMLTableSectionElement);
    const focused = document.activeElement;
    const place = [...table.rows].findIndex(row => row.contains(focused));
    table.replaceChildren(...items.slice(0, rowsShown).map(item => itemRow(item, types, request)));
    part("list").hidden = items.length === 0;
    part("show-more").hidden = items.length <= rowsShown;
    part("show-more").textContent = `Show more (${items.length - rowsShown} left)`;
    if (focused && place >= 0) {
        const nearest = table.rows[Math.min(place, table.rows.length - 1)]?.querySelector("button");
        (document.getElementById(focused.id) ?? nearest ?? part("choose-files")).focus();
    }
}

/** @param {Plan} shown */
function showFlash({flash_used: used, flash_size: room, flash_below_saves: roomy}) {
    Object.assign(find("flash-used", HTMLMeterElement),
        {max: room, low: roomy, high: room - 1, optimum: 0, value: used});
    part("flash-text").textContent = used === 0 ? ""
        : used > room ? `${sizeText(used - room)} too much`
            : `${sizeText(used)} used, ${sizeText(room - used)} left`;
}

/** @param {Plan} shown */
function showPlan(shown) {
    modes.value = shown.mode;
    input("volume").valueAsNumber = shown.volume;
    part("volume-text").textContent = `${shown.volume}%`;
    part("nextor-choices").hidden = shown.mode !== "nextor";
    part("nextor-help").hidden = shown.mode !== "nextor" && shown.mode !== "menu";
    part("notes").replaceChildren(
        ...shown.notes.map(note => element("li", "", withoutOptions(note))));
    showItems(shown);
    showFlash(shown);
    showProblem(shown.error);
    part("progress").hidden = true;
    document.body.setAttribute("aria-busy", "false");
}

/** @param {string} name @param {ImageReport | {error: string}} report */
function showImage(name, report) {
    const bad = "error" in report;
    const entries = bad ? [] : report.entries ?? [report];
    const count = entries.length === 1 ? "one entry" : `${entries.length} entries`;
    const summary = part("image-summary");
    part("image-heading").textContent = `What is in ${name}`;
    summary.className = bad ? "problem" : "";
    summary.textContent = bad ? report.error
        : report.entries ? `The menu, with ${count}.`
            : "One ROM, which starts at once.";
    part("image-entries").replaceChildren(...entries.map(rom => imageRow(rom, plan?.types ?? [])));
    part("image-table").hidden = entries.length === 0;
    part("image").hidden = false;
    part("image").focus();
}

/** @param {Blob} file */
function save(file) {
    URL.revokeObjectURL(uf2Address);
    uf2Address = URL.createObjectURL(file);
    Object.assign(element("a", ""), {href: uf2Address, download: "loadrom.uf2"}).click();
    part("status").textContent = "loadrom.uf2 is in your downloads.";
}

/** @param {string} cause */
function showCrash(cause) {
    showProblem(`The packer stopped (${cause}). Reload this page, and add fewer files at a time.`);
    part("progress").hidden = true;
}

worker.addEventListener("error", event => showCrash(event.message));
worker.onmessage = (/** @type {MessageEvent<Answer>} */ {data}) => {
    switch (data.kind) {
    case "progress":
        Object.assign(progressBar, {max: data.total, value: data.done});
        part("progress-text").textContent = `${data.work} file ${data.done + 1} of ${data.total}`;
        part("progress").hidden = false;
        break;
    case "image":
        showImage(data.name, data.report);
        break;
    case "uf2":
        save(data.file);
        break;
    case "plan":
        plan = data.plan;
        if (--unansweredOrders === 0) {
            showPlan(plan);
        }
        break;
    case "crash":
        showCrash(data.message);
        break;
    }
};

for (const kind of ["files", "folder"]) {
    part(`choose-${kind}`).onclick = () => {
        chooser.webkitdirectory = kind === "folder";
        chooser.click();
    };
}
chooser.onchange = () => {
    add(chosenFiles(chooser.files ?? []));
    chooser.value = ""; // or choosing the same file again would be no change
};

document.ondragover = event => {
    event.preventDefault();
    document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = event => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    if (event.dataTransfer) {
        droppedFiles(event.dataTransfer).then(add, (/** @type {Error} */ error) => {
            part("drop-problem").textContent = `Nothing was added (${error.name}). Use a button.`;
        });
    }
};

// A click on the mode that is marked already changes nothing in the form, but is a choice too.
part("modes").onclick = ({target}) => {
    if (target instanceof HTMLInputElement) {
        chosenMode = /** @type {Mode} */ (target.value);
    }
};
input("volume").oninput = () => {
    chosenVolume = input("volume").valueAsNumber;
    part("volume-text").textContent = `${chosenVolume}%`;
};
form.onchange = () => request({kind: "choose"});
form.addEventListener("submit", event => event.preventDefault());
download.onclick = () => request({kind: "pack"});

part("remove-all").onclick = () => {
    rowsShown = ROWS_AT_A_TIME;
    request({kind: "remove-all"});
    part("choose-files").focus();
};
part("show-more").onclick = () => {
    rowsShown *= 2;
    request({kind: "choose"});
};
part("close-image").onclick = () => {
    part("image").hidden = true;
    part("choose-files").focus();
};

worker.postMessage(part("core").textContent);
request({kind: "choose"});
