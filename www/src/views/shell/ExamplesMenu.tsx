import { examples } from "../../state/examples";
import { openExample } from "../../state/work";
import { Menu, MenuGroup, MenuItem } from "../../ui";

const groups = [...new Set(examples.map(({ group }) => group))];

export function ExamplesMenu() {
  return (
    <Menu label="Examples" wide>
      {groups.map((group) => (
        <MenuGroup key={group} label={group}>
          {examples
            .filter((example) => example.group === group)
            .map((example) => (
              <MenuItem key={example.id} label={example.title} onSelect={() => openExample(example)} />
            ))}
        </MenuGroup>
      ))}
    </Menu>
  );
}
