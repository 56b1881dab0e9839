import type { RefObject } from "preact";
import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Model } from "../../src/core/model/model";
import { percent } from "../../src/core/phrases";
import type { PlotOffer } from "../../src/core/plots/picture";
import { type Captions, withCaptions, wordsOf } from "../../src/report/captions";
import { openMenu } from "../controls";
import { exportName } from "../results/exports";
import { problemOf, type Services } from "../services";
import { asOption, Picker } from "../ui/picker";
import { Rewording } from "../ui/rewording";
import { useWidth } from "../ui/use-width";
import { useQuery } from "../use-query";
import { Drawing } from "./drawing";
import { imageOf, type ImageFormat } from "./save";

/** One fit: `revision` tells it from a fit of the same model to changed data. */
export interface Subject {
  readonly model: Model;
  readonly revision: number;
}

const FORMATS: readonly ImageFormat[] = ["svg", "png"];

export function useOnScreen(target: RefObject<Element | null>): boolean {
  const [isOnScreen, setOnScreen] = useState(false);
  useLayoutEffect(() => {
    const observer = new IntersectionObserver((entries) => setOnScreen(entries[entries.length - 1].isIntersecting));
    if (target.current) observer.observe(target.current);
    return () => observer.disconnect();
  }, []);
  return isOnScreen;
}

interface CardProps {
  readonly services: Services;
  readonly offer: PlotOffer;
  readonly subject: Subject;
  /** False while `offer` is still the last fit's. */
  readonly isOffered: boolean;
  readonly captions: Captions;
}

/** One plot. It is computed once it is on screen, or if it is costly, once it is asked for. */
export function Card({ services, offer, subject, isOffered, captions }: CardProps) {
  const frame = useRef<HTMLElement>(null);
  const [isOnScreen, width, titleId] = [useOnScreen(frame), Math.floor(useWidth(frame)), useId()];
  const [picked, pick] = useState<string>();
  const [requested, request] = useState<Subject>();
  const [saveFailure, setSaveFailure] = useState<string>();
  const option = offer.choice?.options.find((each) => each === picked) ?? offer.choice?.options[0];
  // Once seen it stays drawn, so that the keyboard can come back to its buttons.
  const seen = useRef<Subject | undefined>(undefined);
  if (isOnScreen) seen.current = subject;
  const isWanted = isOffered && (offer.costly ? requested : seen.current) === subject;
  const input = { model: subject.model, id: offer.id, option };
  const plot = useQuery({ query: services.query, revision: subject.revision }, "plot", isWanted ? input : undefined);

  // The last fit's picture stands in, faded, only while the new one is on its way.
  const isWaiting = offer.costly && !plot.current;
  const ours = plot.problem || isWaiting ? undefined : plot.answer?.output;
  const picture = useMemo(() => ours && withCaptions(ours, captions), [ours, JSON.stringify(captions)]);
  const [isRewording, setRewording] = useState(false);
  /** The whole picture, or one of its charts. */
  const save = async (format: ImageFormat, part?: number) => {
    if (!picture) return;
    const charts = part === undefined ? picture.charts : [picture.charts[part]];
    const name = exportName(subject, `${offer.id}${part === undefined ? "" : `-${part + 1}`}.${format}`);
    setSaveFailure(undefined);
    try {
      await services.action("saveFile", { name, content: await imageOf({ ...picture, charts }, format) });
    } catch (error) {
      setSaveFailure(problemOf(error).message);
    }
  };
  const choices = () => [
    { label: "Edit the title and the axes' names", checked: isRewording, run: () => setRewording(!isRewording) },
    ...(picture && picture.charts.length > 1 ? picture.charts : []).flatMap(({ heading, x, y }, part) =>
      FORMATS.map((format) => ({
        label: `Save only "${[heading, y.names ? x.label : y.label].filter(Boolean).join(": ")}" as ${format.toUpperCase()}…`,
        run: () => save(format, part),
      })),
    ),
  ];
  const { task = "Drawing", done = 0, total } = plot.step ?? {};

  return (
    <figure
      ref={frame}
      class={picture && !plot.current ? "plot stale" : "plot"}
      aria-labelledby={titleId}
      aria-busy={plot.busy}
    >
      <div class="plot-head">
        <strong id={titleId}>{picture?.title === ours?.title ? offer.title : picture?.title}</strong>
        {offer.choice && offer.choice.options.length > 1 && (
          <Picker
            label={offer.choice.label}
            options={offer.choice.options.map(asOption)}
            value={option}
            onPick={pick}
          />
        )}
        {FORMATS.map((format) => (
          <button
            class="plot-button"
            title={`Save as ${format.toUpperCase()}`}
            aria-label={`Save "${offer.title}" as ${format.toUpperCase()}`}
            disabled={!picture || !plot.current}
            onClick={() => save(format)}
          >
            {format.toUpperCase()}
          </button>
        ))}
        <button
          class="plot-button"
          title="Edit its words, or save one panel"
          aria-label={`More for "${offer.title}"`}
          aria-haspopup="menu"
          disabled={!picture || !plot.current}
          onClick={(event) => openMenu(event.currentTarget, offer.title, choices())}
        >
          More
        </button>
      </div>
      {isRewording && ours && <Rewording words={wordsOf(ours)} captions={captions} edit={services.edit} />}
      {picture && width > 0 ? (
        <Drawing {...{ picture, width, services }} />
      ) : (
        <div class="plot-blank">
          <span>
            {plot.problem?.message ??
              (isWaiting && !plot.busy
                ? "This plot takes many fits."
                : `${task}… ${total ? percent(done / total) : ""}`)}
          </span>
          {plot.busy && offer.costly && (
            <button class="plot-button" onClick={plot.cancel}>
              Cancel
            </button>
          )}
          {plot.problem?.code === "cancelled" && (
            <button class="plot-button" onClick={plot.retry}>
              Draw it
            </button>
          )}
          {isWaiting && !isWanted && (
            <button class="plot-button" onClick={() => request(subject)}>
              Draw it
            </button>
          )}
        </div>
      )}
      {saveFailure && (
        <p role="alert" class="plot-failure">
          {saveFailure}
        </p>
      )}
      {picture && (
        <figcaption>
          {picture.caption} {picture.guide} <i>{picture.notes.join(" ")}</i>
        </figcaption>
      )}
    </figure>
  );
}
