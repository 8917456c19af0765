using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public class LlmPageTests(Browser browser)
{
    [BrowserFact]
    public async Task A_service_is_drawn_sized_and_fitted()
    {
        await using var tab = await browser.OpenAsync("#/llm");
        await tab.Field("System file")
            .FillAsync(
                "kind: llm\nengine: {step: 10ms, perToken: 100us}\nrate: 4/s\npromptTokens: 901\noutputTokens: 100"
            );

        // A request brings 0.1 s of work, and a token takes 10.1 ms over the share of time that is left.
        await Expect(tab.Tile("Capacity used")).ToHaveTextAsync("40%");
        await Expect(tab.Field("Time per token against the rate").Locator("canvas, svg").First).ToBeVisibleAsync();
        await tab.Field("95% per token within").FillAsync("18");
        await tab.PressAsync("Find the replicas");
        await tab.ShowsAsync(".note", "The targets need 2 replicas");

        await tab.PressAsync("Try a sample");
        await tab.ShowsAsync("thead", "Mean error, left out");
        await Expect(tab.Field("System file"))
            .ToHaveValueAsync(new System.Text.RegularExpressions.Regex("uncertainty"));
    }
}
