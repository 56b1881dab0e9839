import { Icon } from "./icon";

/** The heading of a part that folds away, like those of VS Code's side bar. */
export function PaneHeader({ title, open, onToggle }: { title: string; open: boolean; onToggle(): void }) {
  return (
    <h2 class="pane-header">
      <button aria-expanded={open} onClick={onToggle}>
        <Icon name="chevron" />
        {title}
      </button>
    </h2>
  );
}
