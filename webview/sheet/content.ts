import type { Model } from "../../src/core/model/model";
import { isSame } from "../../src/core/model/same";
import type { TableSummary } from "../../src/worker/queries";
import { rolesOf, type Role } from "../../src/core/editing/roles";
import type { Services } from "../services";
import { addressOf, sheetColumns, type SheetColumn } from "./columns";
import { type Listener, SheetStore } from "./store";

/** All the file's columns or only the model's, each with the fit's figures; or the whitened y and X. */
export type Mode = "all" | "model" | "whitened";

/** Which columns the sheet has, and in what order its rows stand. One serves one version of the data. */
export class SheetContent {
  readonly store: SheetStore;
  columns: readonly SheetColumn[] = [];
  roles: ReadonlyMap<string, readonly Role[]> = new Map();
  mode: Mode;
  sort?: { readonly key: string; readonly descending: boolean };
  fitted?: Model;
  private readonly data: readonly SheetColumn[];
  /** Kept from the last fit until the next one's are known, so that a refit moves nothing. */
  private computed: readonly SheetColumn[] = [];
  private asked?: {
    readonly fitted: Model;
    readonly part: "figures" | "whitened";
    answered: boolean;
    stop: AbortController;
  };

  constructor(
    private readonly services: Pick<Services, "query">,
    model: Model,
    readonly summary: TableSummary,
    private readonly listener: Listener,
    earlier?: SheetContent,
  ) {
    this.store = new SheetStore(services, { data: model.data, read: model.read }, listener);
    this.data = sheetColumns("data", summary.columns);
    this.mode = earlier?.mode ?? "all";
    this.sort = earlier?.sort;
    this.computed = earlier?.computed ?? [];
  }

  setModel(model: Model, fitted: Model | undefined): void {
    this.roles = rolesOf(
      model,
      this.data.map(({ name }) => name),
    );
    // A fit of the file as it was read before has other rows.
    const usable = fitted && isSame({ data: fitted.data, read: fitted.read }, this.store.source.model);
    if (!usable) this.dropFit();
    else if (!isSame(fitted, this.fitted)) this.fitted = fitted;
    this.arrange();
  }

  setMode(mode: Mode): void {
    this.mode = mode;
    this.arrange();
  }

  setSort(sort: SheetContent["sort"]): void {
    this.sort = sort;
    this.arrange();
  }

  /** True until the fit's columns are known. */
  get isBusy(): boolean {
    return this.fitted !== undefined && !this.isCurrent();
  }

  /** Figures for every row cost time, so they are asked for only once the sheet is on show. */
  askForComputed(): void {
    const { fitted, part } = this;
    if (!fitted || (this.asked?.fitted === fitted && this.asked.part === part)) return;
    const earlier = this.asked;
    const asked = (this.asked = { fitted, part, answered: false, stop: new AbortController() });
    earlier?.stop.abort();
    this.services.query("sheetComputed", { model: fitted, part }, { signal: asked.stop.signal }).then(
      (columns) => {
        if (asked !== this.asked) return;
        this.asked.answered = true;
        this.computed = sheetColumns(part, columns);
        this.arrange();
        this.listener.changed();
      },
      (error: unknown) => {
        if (asked !== this.asked || fitted !== this.fitted) return;
        this.dropFit();
        this.arrange();
        this.listener.failed(error);
        this.listener.changed();
      },
    );
  }

  private get part() {
    return this.mode === "whitened" ? "whitened" : "figures";
  }

  private isCurrent(): boolean {
    const { asked, fitted, part } = this;
    return asked !== undefined && asked.answered && asked.fitted === fitted && asked.part === part;
  }

  private dropFit(): void {
    this.fitted = this.asked = undefined;
    this.computed = [];
    if (this.mode === "whitened") this.mode = "all";
  }

  private arrange(): void {
    const computed = this.computed.filter(({ part }) => part === this.part);
    const data = this.mode === "all" ? this.data : this.data.filter(({ name }) => this.roles.get(name)?.length);
    this.columns = this.mode === "whitened" ? computed : [...data, ...computed];

    const fitted = this.isCurrent() ? this.fitted : undefined;
    const sorted = [...this.data, ...(fitted ? computed : [])].find(({ key }) => key === this.sort?.key);
    if (!sorted && !this.isBusy) this.sort = undefined;
    this.store.show(fitted, sorted && this.sort && { column: addressOf(sorted), descending: this.sort.descending });
  }
}
