import type { TSESLint } from '@typescript-eslint/utils';
import { bodyAround, type Body } from './bodies';
import { listedDecorators } from './decorators';
import { Flow } from './flow';
import { decoratorsIn } from './settings';
import type { Node, Source } from './syntax';

export interface Problem<Id extends string> {
  readonly node: Node;
  readonly messageId: Id;
  readonly data?: Record<string, string>;
  readonly suggest?: TSESLint.SuggestionReportDescriptor<Id>[];
}

export interface Definition<Id extends string> {
  readonly description: string;
  readonly messages: Record<Id, string>;
  /** Finds the body that a node belongs to, in the place of `bodyAround`. */
  bodyOf?(source: Source, node: Node): Body | undefined;
  /** Is asked about each of the flow's nodes that a body runs. Of several problems with one node, the first is reported. */
  check(node: Node, body: Body, flow: Flow): Problem<NoInfer<Id>> | undefined;
}

export function metaOf<Id extends string>(description: string, messages: Record<Id, string>): TSESLint.RuleMetaData<Id> {
  return { type: 'problem', docs: { description }, hasSuggestions: true, schema: [], messages };
}

export function defineRule<Id extends string>({
  description,
  messages,
  bodyOf = bodyAround,
  check,
}: Definition<Id>): TSESLint.RuleModule<Id> {
  return {
    meta: metaOf(description, messages),
    defaultOptions: [],
    create(context) {
      const source = context.sourceCode;
      const listed = decoratorsIn(context.settings.underway);
      if (!['underway', ...listed.keys()].some((name) => source.text.includes(name))) return {};
      listedDecorators.set(source, listed);
      const flow = new Flow(source);

      function report(): void {
        const reported = new Set<Node>();
        for (const node of flow.nodes) {
          const body = bodyOf(source, node);
          const problem = body && check(node, body, flow);
          if (!problem || reported.has(problem.node)) continue;
          reported.add(problem.node);
          context.report(problem);
        }
      }

      // typescript-eslint's types leave out the events of code paths.
      return { ...(flow.listeners as unknown as TSESLint.RuleListener), 'Program:exit': report };
    },
  };
}
