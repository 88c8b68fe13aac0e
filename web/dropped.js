// Turns what was dropped or chosen into a list of files with their paths.

/**
 * A reader gives a folder's entries in batches, and then an empty one.
 * @param {FileSystemDirectoryEntry} folder
 * @returns {Promise<FileSystemEntry[]>}
 */
async function entriesOf(folder) {
    const reader = folder.createReader();
    const entries = [];
    for (;;) {
        /** @type {FileSystemEntry[]} */
        const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
        if (batch.length === 0) {
            return entries;
        }
        entries.push(...batch);
    }
}

/** @param {FileSystemEntry} entry @returns {Promise<DroppedFile[]>} */
async function filesUnder(entry) {
    if (entry.isDirectory) {
        const entries = await entriesOf(/** @type {FileSystemDirectoryEntry} */ (entry));
        return (await Promise.all(entries.map(filesUnder))).flat();
    }
    /** @type {File} */
    const file = await new Promise((resolve, reject) =>
        /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{file, path: entry.fullPath.slice(1)}];
}

/**
 * The same with the newer interface: Chromium refuses the older one to a page on a disk.
 * @param {FileSystemHandle} handle @param {string} path @returns {Promise<DroppedFile[]>}
 */
async function filesUnderHandle(handle, path) {
    if (handle.kind === "file") {
        return [{file: await /** @type {FileSystemFileHandle} */ (handle).getFile(), path}];
    }
    const lists = [];
    for await (const child of /** @type {FileSystemDirectoryHandle} */ (handle).values()) {
        lists.push(filesUnderHandle(child, `${path}/${child.name}`));
    }
    return (await Promise.all(lists)).flat();
}

/** @param {DataTransferItem} item @param {FileSystemEntry} entry */
async function filesOfFolder(item, entry) {
    const handle = await item.getAsFileSystemHandle?.();
    return handle ? filesUnderHandle(handle, handle.name) : filesUnder(entry);
}

/** @param {Iterable<File>} files @returns {DroppedFile[]} */
export function chosenFiles(files) {
    return [...files].map(file => ({file, path: file.webkitRelativePath || file.name}));
}

/** Call this before the drop event returns. @param {DataTransfer} transfer */
export async function droppedFiles(transfer) {
    const lists = [...transfer.items].map(item => {
        const entry = item.webkitGetAsEntry();
        const file = item.getAsFile();
        return entry?.isDirectory ? filesOfFolder(item, entry) : chosenFiles(file ? [file] : []);
    });
    return (await Promise.all(lists)).flat();
}
