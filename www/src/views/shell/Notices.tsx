import { announcement, dismiss, notices } from "../../state/notices";
import { Button, Prose } from "../../ui";

export function Notices() {
  return (
    <aside class="notices" aria-label="Messages">
      <div aria-live="polite">
        {notices.value.map((notice) => (
          <div key={notice.text} class="notice" role={notice.problem ? "alert" : undefined}>
            <p>
              <Prose text={notice.text} />
            </p>
            {notice.action && (
              <Button
                small
                onClick={() => {
                  dismiss(notice);
                  notice.action?.run();
                }}
              >
                {notice.action.label}
              </Button>
            )}
            <Button small kind="quiet" aria-label="Dismiss" onClick={() => dismiss(notice)}>
              ×
            </Button>
          </div>
        ))}
      </div>
      <div class="visually-hidden" aria-live="polite">
        {announcement}
      </div>
    </aside>
  );
}
