// "How do the rows relate?" in quick picks: the kind of study, its columns, and whether to go on to every option.
import type { EditContext } from "../../core/editing/rule";
import { StudyAnswers } from "../../core/editing/study/answers";
import { lackingFor, ownLayout } from "../../core/editing/study/choose";
import { IN_FILE_ORDER, LAYOUT_QUESTIONS, STUDY_QUESTION } from "../../core/editing/study/questions";
import { studyInWords } from "../../core/editing/study/sentence";
import { OFFERED_STUDIES, STUDIES, studyOf } from "../../core/editing/study/studies";
import type { Catalogue } from "../../core/model/description";
import { type Model, timeLabel } from "../../core/model/model";
import { isSame } from "../../core/model/same";
import type { StudyKind, StudyLayout } from "../../core/model/study";
import type { TableSummary } from "../../worker/queries";
import { formulaQuestions } from "./formula";
import { errorQuestions } from "./model";
import { columnOptions, including, type Question } from "./question";

const [FIT, ALL_OPTIONS] = ["fit", "all"];

/** The questions of "Fit Model…". The study is no field of the model, so its answers so far are kept here. */
export class StudyInterview {
  private answered?: { kind: StudyKind; layout: StudyLayout };
  private needs: readonly (keyof StudyLayout)[] = [];
  private wantsAllOptions = false;
  private readonly answers = new StudyAnswers();

  /** `last` is the model that the questions begin with. */
  constructor(private readonly last: Model) {}

  readonly questions = (model: Model, table: TableSummary, catalogue: Catalogue): Question[] => {
    const context = { catalogue, table };
    return [
      ...formulaQuestions(model, table),
      this.kindQuestion(model, context),
      ...this.needs.map((need) => this.layoutQuestion(need, model, table, catalogue)),
      this.lastQuestion(model, context),
      ...(this.wantsAllOptions ? errorQuestions(model, table, catalogue) : []),
    ];
  };

  private answer(kind: StudyKind, layout: StudyLayout, model: Model, context: EditContext) {
    this.answered = { kind, layout };
    return lackingFor(kind, layout).length > 0 ? {} : this.answers.answer(model, kind, layout, context);
  }

  private kindQuestion(model: Model, context: EditContext): Question {
    const current = studyOf(model, context);
    const suggested = context.table?.clues?.suggested;
    return {
      title: "Rows",
      prompt: STUDY_QUESTION,
      options: [...new Set([...OFFERED_STUDIES, current])].map((value) => ({
        value,
        label: STUDIES[value].label,
        help: STUDIES[value].help,
        note: value === suggested ? "suggested by the columns" : undefined,
      })),
      chosen: [this.answered?.kind ?? (this.last.formula === "" ? suggested : undefined) ?? current],
      answer: ([value]) => {
        const kind = value as StudyKind;
        const layout = this.answers.layoutFor(kind, model, context);
        // A series in the file's order has no time, and is not made to take one.
        const doneWithout = kind === current ? lackingFor(kind, ownLayout(kind, model, context)) : [];
        this.needs = STUDIES[kind].needs.filter((need) => !doneWithout.includes(need));
        return this.answer(kind, layout, model, context);
      },
    };
  }

  private layoutQuestion(need: keyof StudyLayout, model: Model, table: TableSummary, catalogue: Catalogue): Question {
    const { kind, layout } = this.answered ?? { kind: "independent", layout: {} };
    const { title, prompt, isNumeric } = LAYOUT_QUESTIONS[need];
    const isList = need === "coordinates";
    const chosen = need === "time" && layout.time ? [timeLabel(layout)] : [layout[need] ?? []].flat();
    const file = catalogue.correlations.find(({ needs }) => needs.includes("label"))?.fields[0];
    return {
      title,
      prompt,
      options: including(chosen, [
        ...(kind === "series" ? [IN_FILE_ORDER] : []),
        ...(need === "tree" ? [] : columnOptions(table, model, isNumeric)),
      ]),
      chosen,
      several: isList ? { atLeast: 1, otherwise: "A place needs its coordinates." } : undefined,
      extensions: need === "tree" && file?.kind === "file" ? file.extensions : undefined,
      answer: (values) => {
        const given = isSame(values, chosen) ? layout : { ...layout, [need]: isList ? values : values[0] };
        return this.answer(kind, given, model, { catalogue, table });
      },
    };
  }

  private lastQuestion(model: Model, context: EditContext): Question {
    return {
      title: "Ready",
      prompt: "Fit this model, or change it first?",
      options: [
        { value: FIT, label: "Fit it", help: studyInWords(model, context) },
        {
          value: ALL_OPTIONS,
          label: "All options…",
          help: "The correlation, variance, weights, method and standard errors.",
        },
      ],
      chosen: [this.wantsAllOptions ? ALL_OPTIONS : FIT],
      answer: ([value]) => {
        this.wantsAllOptions = value === ALL_OPTIONS;
        return {};
      },
    };
  }
}
