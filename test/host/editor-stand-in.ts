// As much of the `vscode` module as the language-model tools use, on the real disk.
import { readFile, stat } from "node:fs/promises";
import { posix } from "node:path";

export class Uri {
  query = "";

  constructor(
    readonly scheme: string,
    readonly authority: string,
    readonly path: string,
  ) {}

  static file = (path: string) => new Uri("file", "", posix.join("/", path.replaceAll("\\", "/")));
  static from = ({ scheme, authority, path }: Uri) => new Uri(scheme, authority, path);
  static parse(text: string) {
    const [, scheme, authority = "", path] = /^([^:]+):(?:\/\/([^/]*))?([^?#]*)/.exec(text)!;
    return new Uri(scheme, authority, decodeURIComponent(path));
  }

  get fsPath() {
    return this.path.replace(/^\/(?=[a-z]:)/i, "");
  }
  with = ({ path }: { path: string }) => new Uri(this.scheme, this.authority, path);
  toString = () => `${this.scheme}://${this.authority}${this.path.split("/").map(encodeURIComponent).join("/")}`;
}

export const FileType = { File: 1, Directory: 2, SymbolicLink: 64 };
export const env = { uriScheme: "vscode" };
export const window = {};
export const workspace = {
  workspaceFolders: undefined as { name: string; uri: Uri }[] | undefined,
  textDocuments: [],
  fs: {
    stat: async ({ fsPath }: Uri) => ({ type: (await stat(fsPath)).isFile() ? FileType.File : FileType.Directory }),
    readFile: ({ fsPath }: Uri) => readFile(fsPath),
  },
};
