using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public class AskPageTests(Browser browser)
{
    // 100 calls of 3 minutes in half an hour need 14 agents to answer 80% within 20 s: the usual example of Erlang C.
    [BrowserFact]
    public async Task A_question_is_asked_and_explored_by_keyboard_alone()
    {
        await using var tab = await browser.OpenAsync();
        var keys = tab.Page.Keyboard;
        async Task TabToAsync(string name)
        {
            const string Focused = "document.activeElement.ariaLabel ?? document.activeElement.textContent";
            for (int presses = 0; await tab.Page.EvaluateAsync<string>(Focused) != name; presses++)
            {
                Assert.True(presses < 25, $"Tab does not reach {name}.");
                await keys.PressAsync("Tab");
            }
        }

        await tab.ShowsAsync(".sentence", "99% of requests finish within");
        await TabToAsync("I am planning");
        await keys.PressAsync("ArrowDown");
        await tab.ShowsAsync(".sentence", "You need 14 agents: 88.8% of calls are answered within 20 s.");
        await tab.ShowsAsync(".wrapping", "With 10% more calls78.3%15");

        await TabToAsync("Calls");
        await keys.TypeAsync("50");
        await tab.ShowsAsync(".sentence", "You need 8 agents");
        await TabToAsync("Explore this system");
        await keys.PressAsync("Enter");
        await Expect(tab.Tile("Servers busy")).ToHaveTextAsync("62.5%");
    }

    [BrowserFact]
    public async Task The_answer_is_its_commands_and_an_error_names_its_control()
    {
        await using var tab = await browser.OpenAsync();
        await tab.ChooseAsync("I want to know", "How long will the wait be?");
        await tab.Field("Burstiness").FillAsync("2");
        await tab.ShowsAsync(
            "code",
            "predict --servers 40 --rate 400/s --service p50=40ms,p99=600ms --set arrivals.scv=2"
        );
        string[] args = (await tab.Page.Locator("code").TextContentAsync())!.Split(' ')[1..];
        await tab.ShowsAsync(".sentence", Run.Of("", args).Succeeded().Output.Split('\n')[0]);

        await tab.Field("Slow time (p99)").FillAsync("6");
        await tab.ShowsAsync(".answer .note.bad", "“Slow time (p99)”: '6ms' is below p50");
        await Expect(tab.Field("Slow time (p99)")).ToHaveAttributeAsync("aria-invalid", "true");

        await tab.Field("Slow time (p99)").FillAsync("");
        await tab.ShowsAsync(".answer .note.plain", "Fill in “Slow time (p99)”");
    }
}
