import { Linter } from 'eslint';
import { parser } from 'typescript-eslint';
import underway from 'underway/eslint';

const linter = new Linter();

/** What the recommended configuration, or one rule of it, says of some code. */
export function lint(code, { rule = '', file = 'store.ts', settings = {} } = {}) {
  const config = [{ files: ['**/*.{ts,tsx}'], languageOptions: { parser }, settings }, underway.configs.recommended];
  const messages = linter.verify(code, config, { filename: file, allowInlineConfig: false });
  return messages.filter(({ ruleId }) => !rule || !ruleId || ruleId === `underway/${rule}`);
}

/** Takes the first suggestion that is offered, until none is left. */
export function takeSuggestions(code) {
  for (let rounds = 0; rounds < 10; rounds++) {
    const fix = lint(code).find(({ suggestions }) => suggestions?.length)?.suggestions[0].fix;
    if (!fix) return code;
    code = code.slice(0, fix.range[0]) + fix.text + code.slice(fix.range[1]);
  }
  throw new Error(`the suggestions do not come to an end:\n${code}`);
}
