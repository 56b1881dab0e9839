// The language-model tools. scripts/tools.mjs has what an agent is told of each.
import * as vscode from "vscode";
import { listed, quoted } from "../../core/phrases";
import { type Problem } from "../../core/problems";
import { problemOf, type Queries } from "../../protocol";
import { InputFiles } from "../input-files";
import { settings } from "../panel";
import { reportingFailure, withoutLinks } from "../report-failure";
import type { Workbench } from "../workbench";
import type { QueryOptions, WorkerClient } from "../worker-client";
import { answerText } from "./answer-text";
import { linkTo, openLink } from "./links";
import { badInput, type Request, requestOf, unusualFiles } from "./request";

type Input = Record<string, unknown>;
type Brief = Queries["fitBriefly"]["output"];

interface Preparation {
  readonly invocationMessage: string;
  readonly confirmationMessages?: { readonly title: string; readonly message: string };
}

/** The part of VS Code 1.95's API that is used. The types that we build with are 1.90's, which has none of it. */
interface ToolsApi {
  readonly lm: {
    registerTool(
      name: string,
      tool: {
        prepareInvocation(options: { input: Input }): Promise<Preparation>;
        invoke(options: { input: Input }, token: vscode.CancellationToken): Promise<unknown>;
      },
    ): vscode.Disposable;
  };
  readonly LanguageModelToolResult: new (parts: unknown[]) => unknown;
  readonly LanguageModelTextPart: new (text: string) => unknown;
}

interface Tool {
  readonly doing: string;
  /** The one input that is no field of a model. */
  readonly option?: string;
  ask(worker: WorkerClient, request: Request, option: unknown, options: QueryOptions): Promise<Brief>;
}

function withFormula({ model }: Request) {
  if (model.formula.trim() === "")
    throw badInput('Give "formula", in R\'s notation: "y ~ x1 + x2". aitken_describe_table lists the columns.');
  return { model, digits: settings().digits };
}

const TOOLS: Record<string, Tool> = {
  aitken_describe_table: {
    doing: "Reading the table",
    option: "columns",
    ask: (worker, { model }, columns, options) =>
      worker.query("describeBriefly", { model, columns: [columns ?? []].flat().map(String) }, options),
  },
  aitken_fit_model: {
    doing: "Fitting the model",
    ask: (worker, request, _option, options) => worker.query("fitBriefly", withFormula(request), options),
  },
  aitken_check_errors: {
    doing: "Checking the model's errors",
    option: "thorough",
    ask: (worker, request, thorough, options) =>
      worker.query("checkBriefly", { ...withFormula(request), isThorough: thorough === true }, options),
  },
};

/** A remedy is told as the change that the next call needs. */
function problemInBrief({ code, message, field, remedies }: Problem) {
  return { code, message, field, remedies: remedies?.map(({ label, patch }) => ({ label, change: patch })) };
}

/** A table is read unasked. Any other file could be one of passwords, whose first line an answer would quote. */
async function prepared({ doing, option = "" }: Tool, { [option]: _option, ...fields }: Input): Promise<Preparation> {
  // A request that cannot be made reads no data, and the call says why.
  const files = await requestOf(fields).then(unusualFiles, () => []);
  if (files.length === 0) return { invocationMessage: doing };
  const names = listed([...new Set(files.map((file) => quoted(vscode.workspace.asRelativePath(file))))]);
  const message = `Aitken is asked to read ${names} as data, which the name does not suggest. Parts of it would go to the chat's model.`;
  return {
    invocationMessage: doing,
    confirmationMessages: { title: "Read this file?", message: withoutLinks(message) },
  };
}

/** Each call has a worker of its own, so that it holds up no panel, and ends with the call. */
async function answer(context: vscode.ExtensionContext, tool: Tool, input: Input, signal: AbortSignal) {
  const { [tool.option ?? ""]: option, ...fields } = input;
  const request = await requestOf(fields);
  const { data } = request;
  const files = new InputFiles(() => data);
  const worker = files.startWorker(context);
  try {
    const { answer, warnings, model, recommended } = await tool.ask(worker, request, option, { signal });
    const { tables, ...words } = answer;
    const unsaved = files.unsavedNames.length > 0 ? files.unsavedNames : undefined;
    const link = (label: string, model: Request["model"]) => `[${label}](${linkTo(context, { data, model })})`;
    return answerText(
      { ...words, readWithUnsavedEdits: unsaved, warnings: warnings.map(problemInBrief), tables },
      {
        open: link(`Open ${model.formula ? "this model" : "the table"} in Aitken`, model),
        openRecommended: recommended && link("Open the recommended model in Aitken", recommended),
      },
    );
  } finally {
    vscode.Disposable.from(worker, files).dispose();
  }
}

export function registerTools(workbench: Workbench): vscode.Disposable[] {
  const api = vscode as unknown as ToolsApi;
  // From 1.91 to 1.94 the function is there, and throws.
  const [major, minor] = vscode.version.split(".").map(Number);
  const tools = Object.entries(major > 1 || minor >= 95 ? TOOLS : {}).map(([name, tool]) =>
    api.lm.registerTool(name, {
      prepareInvocation: ({ input }) => prepared(tool, input ?? {}),
      async invoke({ input }, token) {
        const call = new AbortController();
        const listening = token.onCancellationRequested(() => call.abort());
        if (token.isCancellationRequested) call.abort();
        try {
          const text = await answer(workbench.context, tool, input ?? {}, call.signal);
          return new api.LanguageModelToolResult([new api.LanguageModelTextPart(text)]);
        } catch (error) {
          if (call.signal.aborted) throw new vscode.CancellationError();
          throw new Error(answerText({ error: problemInBrief(problemOf(error)) }), { cause: error });
        } finally {
          listening.dispose();
        }
      },
    }),
  );
  const handleUri = reportingFailure((link: vscode.Uri) => openLink(workbench, link));
  return [...tools, vscode.window.registerUriHandler({ handleUri })];
}
