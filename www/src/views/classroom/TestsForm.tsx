import type { TestData } from "../../engine";
import { newTest } from "../../state/classroom/authoring";
import { Button } from "../../ui";
import { CodeField, Field } from "./fields";
import { once } from "./parts";
import "./tests.css";

interface Props {
  tests: TestData[];
  onChange(tests: TestData[]): void;
  onRemove(index: number): void;
}

export function TestsForm({ tests, onChange, onRemove }: Props) {
  const bound = (index: number, key: keyof TestData) => ({
    value: tests[index]?.[key] ?? "",
    onChange: (value: string) =>
      onChange(tests.map((test, at) => (at === index ? { ...test, [key]: value } : test))),
  });
  return (
    <>
      {tests.map((_, index) => (
        <fieldset key={index} class="test-form stack" aria-label={`Test ${index + 1}`}>
          <div class="row class-form">
            <Field label="Name of the test" {...bound(index, "title")} />
            <Field label="Its points" narrow {...bound(index, "points")} />
          </div>
          <Field label="What it tries, in words" rows={1} {...bound(index, "text")} />
          <CodeField
            label="Its constants, variables, memory model and threads, which call the procedures"
            {...bound(index, "program")}
          />
          <div class="row class-form">
            <Field
              label="The properties that must hold, if not all"
              placeholder="mutual exclusion, deadlock freedom"
              {...bound(index, "property")}
            />
            <Button small onClick={once(() => onRemove(index))}>
              Remove the test
            </Button>
          </div>
        </fieldset>
      ))}
      <div>
        {/* The next test is most often the last one with a small change. */}
        <Button
          small
          onClick={once(() => onChange([...tests, newTest(tests.length + 1, tests.at(-1)?.program)]))}
        >
          Add a test
        </Button>
      </div>
    </>
  );
}
