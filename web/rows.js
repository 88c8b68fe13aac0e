// The rows of the page's two tables. Names and messages only ever become text nodes.

const CERTAINTIES = {stated: "Known", clear: "Likely", doubtful: "Not sure"};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
}

/** @param {number} bytes */
export function sizeText(bytes) {
    const kilobytes = Math.ceil(bytes / 1024);
    return kilobytes < 1024 ? `${kilobytes} KB` : `${Number((kilobytes / 1024).toFixed(2))} MB`;
}

/** Where loadrom names an option, the page has a control. @param {string} message */
export function withoutOptions(message) {
    return message
        .replace(" (--flash-size)", "")
        .replace(" with --type.", " from the list.")
        .replace(/(try|use) --type /, "$1 the mapper ")
        .replace("Pack it with -s --nextor FILE.", "Choose the menu or Nextor below.")
        .replace("look inside with --info", "drop it here by itself to look inside");
}

/** @param {string} name @param {string | null} detail */
function nameCell(name, detail) {
    const cell = element("th", "", name, ...detail ? [element("p", "hint", detail)] : []);
    cell.scope = "row";
    return cell;
}

/** @param {RomReport} rom */
function notesCell(rom) {
    const notes = [
        ...rom.damaged ? ["Damaged: it is not what was packed."] : [],
        ...rom.title ? [`Known as ${rom.title}.`] : [],
        ...rom.patch ? ["Patched."] : [],
        ...rom.has_save ? ["Starts from a saved game."] : [],
        ...rom.notes,
    ];
    return element("td", "notes", ...notes.map(note => element("p", "", withoutOptions(note))));
}

/** @param {string} name @param {Plan["types"]} types */
function typeTitle(name, types) {
    return types.find(type => type.name === name)?.title ?? name;
}

/** The candidates come first, in their order. @param {Item} item @param {Plan["types"]} types */
function mapperChoice(item, types) {
    const candidates = item.rom?.candidates.map(candidate => candidate.type) ?? [];
    const names = new Set([...candidates, ...types.map(type => type.name)]);
    const select = element("select", "");
    if (item.chosen_type || !item.rom) {
        select.add(new Option(item.chosen_type ? "Detect it again" : "Choose one", ""));
    }
    for (const name of names) {
        select.add(new Option(typeTitle(name, types), name));
    }
    select.value = item.chosen_type ?? item.rom?.type ?? "";
    select.id = `mapper-${item.id}`;
    select.setAttribute("aria-label", `Mapper of ${item.path}`);
    return select;
}

/** @param {RomReport} rom @param {boolean} chosen */
function certaintyCell(rom, chosen) {
    const certainty = rom.certainty ?? "stated";
    const evidence = chosen ? "" : rom.candidates[0]?.evidence ?? "";
    return element("td", "certainty",
        element("p", certainty, chosen ? "Your choice" : CERTAINTIES[certainty]),
        element("p", "hint", evidence));
}

/** @param {Item} item @param {Plan["types"]} types @param {(change: Change) => void} request */
export function itemRow(item, types, request) {
    const {id, rom} = item;
    const row = element("tr", rom ? "" : "aside",
        nameCell(rom?.name ?? item.path, rom && item.path));
    if (item.is_rom) {
        const select = mapperChoice(item, types);
        select.onchange = () => request({kind: "set-type", id, type: select.value});
        row.append(element("td", "", select));
    }
    if (rom) {
        row.append(certaintyCell(rom, item.chosen_type !== null),
            element("td", "number", sizeText(rom.size)), notesCell(rom));
    } else {
        const text = element("td", item.problem ? "notes problem" : "notes",
            withoutOptions(item.problem ?? item.use ?? ""));
        text.colSpan = item.is_rom ? 3 : 4;
        row.append(text);
    }
    const remove = element("button", "", "Remove");
    remove.id = `remove-${id}`;
    remove.setAttribute("aria-label", `Remove ${item.path}`);
    remove.onclick = () => request({kind: "remove", id});
    row.append(element("td", "number action", remove));
    return row;
}

/** @param {RomReport} rom @param {Plan["types"]} types */
export function imageRow(rom, types) {
    return element("tr", "", nameCell(rom.name, rom.folder),
        element("td", "", typeTitle(rom.type, types)), element("td", "number", sizeText(rom.size)),
        notesCell(rom));
}
