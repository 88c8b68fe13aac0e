// What the page and its worker say to each other. bindings.c writes the JSON of Plan and ImageReport.

type Mode = "menu" | "game" | "nextor" | "selftest";

interface Choices {
    /** null: as loadrom would choose for these files. */
    mode: Mode | null;
    flashSize: number;
    mapper: boolean;
    bridge: boolean;
    flashWaits: boolean;
    /** null: the usual one. */
    volume: number | null;
    noPsg: boolean;
}

/** Only Chromium has this, so TypeScript's own declarations lack it. */
interface DataTransferItem {
    getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
}

interface DroppedFile {
    file: File;
    /** Starts with the dropped folder's name, if the file came in one. */
    path: string;
}

/** The fields of loadrom's JSON report that the page shows. */
interface RomReport {
    name: string;
    type: string;
    size: number;
    certainty: "stated" | "clear" | "doubtful" | null;
    candidates: {type: string, evidence: string}[];
    title: string | null;
    folder: string | null;
    patch: string | null;
    has_save: boolean;
    /** Only in an image. */
    damaged?: boolean;
    notes: string[];
}

interface ImageReport extends RomReport {
    entries: RomReport[] | null;
}

interface Item {
    id: number;
    path: string;
    /** What is done with a file that is not a game. */
    use: string | null;
    problem: string | null;
    /** Whether a mapper can be chosen for it. */
    is_rom: boolean;
    chosen_type: string | null;
    rom: RomReport | null;
}

interface Plan {
    mode: Mode;
    error: string | null;
    items: Item[];
    notes: string[];
    flash_used: number;
    flash_size: number;
    /** The most that an image can take without reaching the saved games. */
    flash_below_saves: number;
    volume: number;
    types: {name: string, title: string}[];
}

type Change =
    | {kind: "choose"}
    | {kind: "add", files: DroppedFile[]}
    | {kind: "set-type", id: number, type: string}
    | {kind: "remove", id: number}
    | {kind: "remove-all"}
    | {kind: "inspect", file: File}
    | {kind: "pack"};

/** Each order is answered last by a plan. */
interface Order {
    change: Change;
    choices: Choices;
}

type Answer =
    | {kind: "progress", work: string, done: number, total: number}
    | {kind: "image", name: string, report: ImageReport | {error: string}}
    | {kind: "uf2", file: Blob}
    | {kind: "plan", plan: Plan}
    | {kind: "crash", message: string};
