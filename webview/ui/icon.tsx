const PATHS = {
  chevron: "M4 6l4 4 4-4",
  up: "M8 13V3M4 7l4-4 4 4",
  close: "M4 4l8 8M12 4l-8 8",
  add: "M8 3v10M3 8h10",
  undo: "M3.5 2.5v4h4M3.5 6.5l3-2.7a3.9 3.9 0 0 1 5.3 5.6L7 14",
  redo: "M12.5 2.5v4h-4M12.5 6.5l-3-2.7a3.9 3.9 0 0 0-5.3 5.6L9 14",
  transform: "M9.5 2.5C7 2 6.6 4 6.2 7S5.5 14 2.5 13.5M4 6.5h4.5M9.5 8.5l4 5M13.5 8.5l-4 5",
  pin: "M5.5 2.5h5M6.5 2.5v4L4 9.5h8l-2.5-3v-4M8 9.5v5",
  help: "M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM6 6.3a2 2 0 1 1 3 1.7c-.7.4-1 .8-1 1.6M8 10.8V12",
  warning: "M8 2l6.5 11.5h-13zM8 6v4M8 11v1.2",
  error: "M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM5.5 5.5l5 5M10.5 5.5l-5 5",
  info: "M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 7v4.5M8 4.5v1.2",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton(props: {
  icon: IconName;
  label: string;
  disabled?: boolean;
  onClick(button: HTMLElement): void;
}) {
  const { icon, label, disabled, onClick } = props;
  return (
    <button
      class="icon-button"
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={(event) => onClick(event.currentTarget)}
    >
      <Icon name={icon} />
    </button>
  );
}
