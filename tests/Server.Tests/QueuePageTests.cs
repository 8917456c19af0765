using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public partial class QueuePageTests(Browser browser)
{
    private const string Servers = "Servers, slider";

    // With 280 calls an hour of 4 minutes each, the help line's agents have 56/3 erlangs of work.
    [BrowserFact]
    public async Task Dragging_a_slider_moves_the_results_before_it_is_let_go_and_so_do_its_keys()
    {
        await using var tab = await OpenHelpLineAsync();
        var box = (await tab.Field(Servers).BoundingBoxAsync())!;
        var mouse = tab.Page.Mouse;
        await mouse.MoveAsync(box.X + box.Width / 2, box.Y + box.Height / 2);
        await mouse.DownAsync();
        await mouse.MoveAsync(box.X + box.Width + 10, box.Y + box.Height / 2, new() { Steps = 8 });

        await Expect(tab.Field("Servers")).ToHaveValueAsync("44");
        await Expect(tab.Tile("Servers busy")).ToHaveTextAsync("42.4%");
        await mouse.UpAsync();
        await tab.Page.Keyboard.PressAsync("ArrowLeft");
        await Expect(tab.Tile("Servers busy")).ToHaveTextAsync("43.4%");
        await tab.ShowsAsync(".status", "Exact");
        await Expect(tab.Page.Locator(".plot canvas")).ToHaveCountAsync(2);
    }

    [BrowserFact]
    public async Task Sizing_gives_the_count_that_its_own_command_gives_for_its_own_file()
    {
        await using var tab = await OpenHelpLineAsync();
        await tab.ChooseAsync("Target 1, figure", "Average wait");
        await tab.Field("Target 1, limit").FillAsync("0.05");
        await tab.ShowsAsync(".standing", "Missed");
        await tab.PressAsync("Find the fewest servers");

        await tab.ShowsAsync(".verdict", "26 servers");
        await Expect(tab.Page.Locator("code").Last)
            .ToHaveTextAsync("surrogate size system.yaml --target 'meanWait<=0.05min'");
        var command = Run.Of(
            await tab.Field("System file").InputValueAsync(),
            "size",
            "-",
            "--target",
            "meanWait<=0.05min",
            "--json"
        );
        Assert.Equal(26, command.Succeeded().Results[0].GetProperty("servers").GetInt32());
        await tab.PressAsync("Use 26");
        await tab.ShowsAsync(".standing", "Met");
        await tab.PressAsync("Check by simulation");
        await tab.ShowsAsync(".note.good", "A simulation agrees");
    }

    [BrowserFact]
    public async Task Percentiles_typed_for_the_service_come_out_where_nobody_waits()
    {
        await using var tab = await OpenHelpLineAsync();
        await tab.Field("Servers").FillAsync("400");
        await tab.ChooseAsync("Shape of the service of class 1", "Percentiles");
        await tab.Field("Service p95").FillAsync("12.5");
        await Expect(tab.Tile("95% finish within")).ToHaveTextAsync("12.5 min");

        await tab.Page.GetByText("Time limits").ClickAsync();
        await tab.Field("More percentiles").FillAsync("99.9");
        await tab.ShowsAsync("thead", "99.9% start within");
    }

    [BrowserFact]
    public async Task Periods_are_added_drawn_and_sized()
    {
        await using var tab = await OpenHelpLineAsync();

        // A short run has the same fields as predict's millions of requests.
        await tab.Page.RouteAsync(
            "**/v1/predict*",
            route => route.ContinueAsync(new() { Url = $"{browser.Server.Address}v1/simulate?customers=2e4" })
        );
        await tab.ChooseAsync("Target 1, figure", "Average wait");
        await tab.PressAsync("+ Add a period");
        await tab.Field("Lasts").FillAsync("20");
        await Expect(tab.Page.GetByRole(AriaRole.Img, new() { Name = "The queue over time" })).ToBeVisibleAsync();

        await tab.PressAsync("Find the fewest servers");
        await tab.PressAsync("Use these");
        await Expect(tab.Field("Its servers")).ToHaveValueAsync(Digits());
    }

    // One server with a median of 40 ms and a p99 of 600 ms has 0.08 s of work for each request.
    [BrowserFact]
    public async Task A_blank_system_asks_for_what_it_lacks_and_a_loss_stands_beside_its_limit()
    {
        await using var tab = await OpenHelpLineAsync();
        await tab.ChooseAsync("Start from", "A blank system");
        await tab.ShowsAsync(".outputs .note", "Fill in “Servers”, “Arrivals”, “Service p50” and “Service p99”");
        await Expect(tab.Page.Locator("[aria-invalid]")).ToHaveCountAsync(0);

        await tab.Field("Servers").FillAsync("1");
        await tab.Field("Waiting places").FillAsync("0");
        await tab.Field("Arrivals").FillAsync("1");
        await tab.Field("Service p50").FillAsync("0.04");
        await tab.Field("Service p99").FillAsync("0.6");
        await Expect(tab.Page.Locator("tbody .badge.plain")).ToHaveTextAsync(LossWithinTenPercent());

        await tab.PressAsync("+ Add a target");
        await tab.ShowsAsync("tbody .badge.bad", "lost, over your 1%");

        await tab.ChooseAsync("Target 1, figure", "Service level");
        await tab.PressAsync("Find the fewest servers");
        await tab.ShowsAsync(".note.bad", "“Start within”: It is missing");
    }

    [GeneratedRegex(@"^[78]\.\d+% lost, within 10%$")]
    private static partial Regex LossWithinTenPercent();

    [GeneratedRegex("^[0-9]+$")]
    private static partial Regex Digits();

    [BrowserFact]
    public async Task A_link_shares_the_system_and_a_class_named_script_stays_text()
    {
        const string Name = "<script>alert(1)</script><img src=x> é'\"";
        await using var first = await browser.OpenAsync("#/queue");
        await first.Field("Servers").FillAsync("12");
        await first.Field("Name of class 1").FillAsync(Name);
        await first.ShowsAsync("tbody th", Name);
        string link = await first.LinkWithAsync("alert");

        await using var second = await browser.OpenAsync(link);
        await Expect(second.Field("Servers")).ToHaveValueAsync("12");
        await second.Page.Locator(".plot").First.HoverAsync();
        foreach (string place in new[] { ".tip", "tbody th", ".legend", ".target select" })
        {
            await second.ShowsAsync(place, Name);
        }

        await second.PressAsync("Find the fewest servers");
        await second.ShowsAsync(".verdict + .scroll", Name);
        await Expect(second.Page.Locator("main script, main img")).ToHaveCountAsync(0);
        var result = Run.Of(await second.Field("System file").InputValueAsync(), "predict", "-", "--json")
            .Succeeded()
            .Results[0];
        Assert.Equal(Name, result.GetProperty("classes")[0].GetProperty("name").GetString());
    }

    [BrowserFact]
    public async Task An_error_stands_beside_its_field_and_no_figure_outlives_it()
    {
        await using var tab = await OpenHelpLineAsync();
        await tab.Field("Service time").FillAsync("-4");

        await Expect(tab.Field("Service time")).ToHaveAccessibleDescriptionAsync(AboveZero());
        await Expect(tab.Tile("Average response")).ToHaveTextAsync("–");
        await tab.Field("Service time").FillAsync("40");
        await tab.ShowsAsync(".outputs .note.bad", "unstable");
        await Expect(tab.Page.Locator("[aria-invalid]")).ToHaveCountAsync(0);
        await tab.Field("System file").FillAsync("servers: 4\nrate: 3\nservise: 1");
        await tab.ShowsAsync(".lines .wrong", "servise");
        await tab.Field("System file").FillAsync("servers: 4\nrate: 3\nservice: 1");
        await Expect(tab.Tile("Servers busy")).ToHaveTextAsync("75%");
        await Expect(tab.Field("Servers")).ToHaveValueAsync("4");
    }

    // The solver's request is held back, as a slow one would be.
    [BrowserFact]
    public async Task A_slow_answer_shows_the_estimate_first_and_a_newer_edit_cancels_it()
    {
        await using var tab = await OpenHelpLineAsync();
        var held = new TaskCompletionSource();
        await tab.Page.RouteAsync("**/v1/predict*", _ => held.TrySetResult(), new() { Times = 1 });
        await tab.Field("System file").FillAsync(CurveTests.Doubtful);
        await held.Task.WaitAsync(Run.Patience);

        await tab.ShowsAsync(".status", "Learned estimate");
        var cancelled = new TaskCompletionSource();
        tab.Page.RequestFailed += (_, request) =>
            _ = request.Url.Contains("v1/predict", StringComparison.Ordinal) && cancelled.TrySetResult();
        await tab.Field("Arrivals").FillAsync("0.94");
        await cancelled.Task.WaitAsync(Run.Patience);
        await Expect(tab.Page.Locator(".status")).ToHaveTextAsync(BySolver());
    }

    [BrowserFact]
    public async Task Targets_follow_their_classes_and_a_damaged_link_opens_an_example()
    {
        await using var tab = await browser.OpenAsync("#/queue/eyJzeXN0");
        await tab.ShowsAsync(".note.warn", "damaged");
        await tab.PressAsync("Serve class 1 later");

        await tab.ShowsAsync("tbody th", "browse");
        await Expect(tab.Page.Locator("code").Last).ToContainTextAsync("checkout.p95Response");
        await tab.PressAsync("Remove class 2");
        await Expect(tab.Page.Locator(".target")).ToHaveCountAsync(1);
    }

    [GeneratedRegex("above 0")]
    private static partial Regex AboveZero();

    [GeneratedRegex("^(Exact|Simulation)$")]
    private static partial Regex BySolver();

    private async Task<Tab> OpenHelpLineAsync()
    {
        var tab = await browser.OpenQueueAsync(
            """{"timeUnit": "min", "servers": 22, "rate": "280/h", "service": "4min"}"""
        );
        await Expect(tab.Tile("Servers busy")).ToHaveTextAsync("84.8%");
        return tab;
    }
}
