import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const options = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  lib: ['lib.es2022.d.ts', 'lib.dom.d.ts'],
  types: [],
  experimentalDecorators: true,
  skipLibCheck: true,
};

function placesOf(name, node) {
  if (ts.isIdentifier(node)) return node.text === name ? [node.getStart()] : [];
  return node.getChildren().flatMap((child) => placesOf(name, child));
}

/** TypeScript's language service, which is what an editor asks, in an app's folder. Written files stay in memory. */
export class Editor {
  private files = new Map();
  private service;

  constructor(private folder) {
    this.service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      getCurrentDirectory: () => folder,
      getCompilationSettings: () => options,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getProjectVersion: () => String(this.files.size),
      getScriptFileNames: () => [...this.files.keys()],
      getScriptVersion: () => '1',
      getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(this.files.get(file) ?? readFileSync(file, 'utf8')),
    });
  }

  get checker() {
    return this.service.getProgram().getTypeChecker();
  }

  write(name, code) {
    const file = join(this.folder, name);
    this.files.set(file, code);
    return file;
  }

  parse(file) {
    return this.service.getProgram().getSourceFile(file);
  }

  errorsOf(file) {
    return [...this.service.getSyntacticDiagnostics(file), ...this.service.getSemanticDiagnostics(file)].map(({ messageText }) =>
      ts.flattenDiagnosticMessageText(messageText, '\n'),
    );
  }

  /** The hover at each place where the file has this name. */
  hoversOf(file, name) {
    return placesOf(name, this.parse(file)).map((place) => {
      const { documentation, tags = [] } = this.service.getQuickInfoAtPosition(file, place);
      return {
        text: ts.displayPartsToString(documentation),
        tags: tags.map(({ name, text }) => ({ name, text: ts.displayPartsToString(text) })),
      };
    });
  }
}
