import { useRef } from "preact/hooks";
import "../../media/plots.css";
import type { Captions } from "../../src/report/captions";
import type { Services } from "../services";
import { useQuery } from "../use-query";
import { Card, useOnScreen, type Subject } from "./card";

/** The plots that apply to the fit. */
export function Gallery({ services, subject, captions }: { services: Services; subject: Subject; captions: Captions }) {
  const frame = useRef<HTMLDivElement>(null);
  const input = useOnScreen(frame) ? { model: subject.model } : undefined;
  const offers = useQuery({ query: services.query, revision: subject.revision }, "plotOffers", input);
  const notice = offers.problem?.message;
  return (
    <div ref={frame} class="plot-gallery">
      {notice && <p class="hint">{notice}</p>}
      {!notice &&
        offers.answer?.output.map((offer) => (
          <Card key={offer.id} {...{ services, offer, subject, captions }} isOffered={offers.current} />
        ))}
    </div>
  );
}
