using Microsoft.Playwright;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public sealed class JobsPageTests(Browser browser)
{
    [BrowserFact]
    public async Task A_user_signs_in_follows_a_job_to_its_results_and_cancels_another()
    {
        await using var served = await Served.StartAsync(
            new()
            {
                Host = "127.0.0.1",
                Token = "secret",
                Solvers = 1,
            }
        );
        await using var tab = await browser.OpenAsync($"{served.Address}#/jobs");
        await tab.Field("Token").FillAsync("wrong");
        await tab.PressAsync("Sign in");
        await tab.ShowsAsync(".error", "not accepted");
        await tab.Field("Token").FillAsync("secret");
        await tab.PressAsync("Sign in");

        await tab.PressAsync("Try a sample");
        await tab.ChooseAsync("Run", "predict");
        await tab.PressAsync("Submit");
        await tab.ShowsAsync("[aria-label='Your jobs']", "finished");
        await tab.ShowsAsync("[aria-label='Results']", "Average response");

        // Its first subtask fails at once, and its second would take minutes.
        served.Client.DefaultRequestHeaders.Authorization = new("Bearer", "secret");
        await served.PostAsync("/v1/jobs?run=simulate&customers=1e10&name=<b>slow</b>", $"{{}}\n{Run.Small}");
        await tab.PressAsync("<b>slow</b>");
        await tab.ShowsAsync("[aria-label='Results'] .error", "subtask 1");
        await tab.ShowsAsync("[aria-label='Results']", "No result yet");
        await Assertions.Expect(tab.Tile("Threads busy")).ToHaveTextAsync("1 of 1");
        await tab.PressAsync("Cancel");
        await tab.ShowsAsync("[aria-label='Results']", "the job was cancelled");

        await tab.Page.GetByText("Hangfire’s dashboard").ClickAsync();
        await tab.ShowsAsync("h1", "Overview");
    }
}
