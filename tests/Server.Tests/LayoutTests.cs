using System.Text.RegularExpressions;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

/// <summary>How the page looks. SURROGATE_SCREENSHOTS names a folder that gets a picture of each view.</summary>
[Collection(nameof(Browser))]
public partial class LayoutTests(Browser browser)
{
    // The markup is the same on every screen, so the second audit is only of what colours and widths can change.
    private const string Audit = """
        async (isSecond) => {
          const rules = isSecond && { runOnly: ['color-contrast', 'scrollable-region-focusable', 'target-size'] };
          const { violations } = await axe.run({ resultTypes: ['violations'], ...rules });
          return violations.map((fault) => `${fault.id}: ${fault.nodes[0].html}`);
        }
        """;

    // A list's choice or a placeholder is cut short with no overflow to show it, so their text is measured.
    private const string Clipped = """
        () => {
          const ruler = document.createElement('canvas').getContext('2d');
          const isCut = (element) => {
            const style = getComputedStyle(element);
            const text = element.selectedOptions?.[0]?.text ?? (element.value || element.placeholder);
            const room = element.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
            ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
            return element.matches('select, input')
              ? ruler.measureText(text ?? '').width > room + 0.5
              : style.overflowX === 'hidden' && element.scrollWidth > element.clientWidth + 1;
          };
          const cut = [...document.querySelectorAll('main :is(select, input:not([type]), strong, th, label, .badge)')]
            .filter((element) => element.checkVisibility() && isCut(element))
            .map((element) => `cut short: ${element.outerHTML.slice(0, 150)}`);
          return document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways', ...cut] : cut;
        }
        """;

    // The words of the header, and of the form, of the headline figures and of the table.
    private const string Words = """
        () => [...document.querySelectorAll('nav a, h2, label, summary, button, thead th, .tile > span, .badge')]
          .filter((element) => element.checkVisibility() && !element.querySelector('select'))
          .filter((element) => element.closest('.top, .summary, .inputs, table'))
          .map((element) => element.textContent)
        """;

    [BrowserFact]
    public async Task Every_view_is_accessible_and_cuts_no_label_short_on_a_desktop_or_on_a_phone_in_the_dark()
    {
        await using var tab = await browser.OpenAsync("#/fit");
        await tab.Page.EvaluateAsync(new BundledAxeScriptProvider().GetScript());
        List<string> faults = [];
        foreach (
            var (view, shown) in new[]
            {
                ("Fit a log", ".tile"),
                ("Ask", ".wrapping"),
                ("Queue", "tbody"),
                ("Staffing", ".tile"),
                ("Networks", ".bottleneck"),
                ("LLM serving", ".plot canvas"),
            }
        )
        {
            await tab.Page.GetByRole(AriaRole.Link, new() { Name = view, Exact = true }).ClickAsync();
            await Expect(tab.Page).ToHaveTitleAsync($"{view} · Surrogate");
            if (view is "Fit a log" or "Staffing")
            {
                await tab.ShowsAsync(".drop", view == "Staffing" ? "spreadsheet" : "request log");
                await tab.UploadAsync(
                    "day.csv",
                    view == "Staffing"
                        ? "Interval,Calls Offered,AHT\n09:00,100,3:00\n09:30,60,3:00\n"
                        : "time,duration_s\n0,4\n10,2\n30,4\n"
                );
            }

            await Expect(tab.Page.Locator(shown).First).ToBeVisibleAsync();
            foreach (
                var (screen, scheme) in new[]
                {
                    (Browser.Desktop, ColorScheme.Light),
                    (Browser.Phone, ColorScheme.Dark),
                }
            )
            {
                await tab.ResizeAsync(screen, scheme);
                string[] found =
                [
                    .. await tab.Page.EvaluateAsync<string[]>(Audit, screen == Browser.Phone),
                    .. await FindClippedAsync(tab),
                ];
                faults.AddRange(found.Select(fault => $"{view} at {screen.Width}: {fault}"));
                if (Environment.GetEnvironmentVariable("SURROGATE_SCREENSHOTS") is { } folder)
                {
                    string path = Path.Combine(folder, $"{view} {screen.Width}.png");
                    await tab.Page.ScreenshotAsync(new() { Path = path, FullPage = true });
                }
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    // Pixels differ with the fonts, and figures with the model, so it is the picture's words that are compared.
    [BrowserFact]
    public async Task The_picture_in_the_docs_is_of_the_page_as_it_is()
    {
        string record = Repository.PathOf("tests/Server.Tests/page-picture.txt");
        await using var tab = await browser.OpenAsync("#/queue");
        await tab.ShowsAsync("tbody", "checkout");
        await Expect(tab.Page.Locator(".working")).ToHaveCountAsync(0);
        string[] words =
        [
            .. (await tab.Page.EvaluateAsync<string[]>(Words)).Select(line => Figure().Replace(line, "#")),
        ];

        if (!(await File.ReadAllLinesAsync(record)).SequenceEqual(words))
        {
            await tab.Page.ScreenshotAsync(new() { Path = Repository.PathOf("docs/page.png") });
            await File.WriteAllLinesAsync(record, words);
            Assert.Fail("docs/page.png was out of date, and has been drawn again. Look at it, and commit it.");
        }
    }

    // It opens every section, since a closed one has no width.
    private static async Task<string[]> FindClippedAsync(Tab tab)
    {
        await tab.Page.EvaluateAsync("document.querySelectorAll('details').forEach((each) => (each.open = true))");
        return await tab.Page.EvaluateAsync<string[]>(Clipped);
    }

    [GeneratedRegex(@"\d[\d.]*")]
    private static partial Regex Figure();
}
