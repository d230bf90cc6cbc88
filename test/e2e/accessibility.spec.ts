import AxeBuilder from '@axe-core/playwright';
import { SCENES } from './scenes';
import { expect, test } from './workbench';

for (const [name, arrange] of Object.entries(SCENES)) {
  test(`axe finds nothing serious: ${name}`, async ({ launch, sandbox }, { project }) => {
    test.skip(project.name === 'electron', 'The page is the same in both.');
    const workbench = await launch();
    await arrange(workbench, sandbox);
    for (const colorScheme of ['light', 'dark'] as const) {
      await workbench.page.emulateMedia({ colorScheme });
      await expect(workbench.page.locator('html')).toHaveAttribute('data-theme', colorScheme);
      const { violations } = await new AxeBuilder({ page: workbench.page }).setLegacyMode().analyze();
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect(
        serious.flatMap(({ id, nodes }) =>
          nodes.slice(0, 2).map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
        ),
      ).toEqual([]);
    }
  });
}
