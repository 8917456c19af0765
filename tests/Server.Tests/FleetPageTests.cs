using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public class FleetPageTests(Browser browser)
{
    [BrowserFact]
    public async Task A_fleet_is_drawn_and_sized_for_the_loss_of_a_zone()
    {
        await using var tab = await browser.OpenQueueAsync("""{"servers": 4, "buffer": 9, "rate": 3, "service": 1}""");
        await Expect(tab.Page.Locator(".fleet svg")).ToHaveCountAsync(0);
        await tab.Field("System file").FillAsync("replicas: 20\nbalancer: shared\nservers: 8\nrate: 97\nservice: 1");
        await tab.ShowsAsync(".fleet", "20 replicas of 8 servers. On average each is 60.6% busy");
        await tab.ChooseAsync("Balancer", "Random");
        await tab.ShowsAsync(".fleet .gate", "Random");

        await tab.PressAsync("Remove target 2");
        await tab.ChooseAsync("Target 1, figure", "Average response");
        await tab.ChooseAsync("Target 1, limit, unit", "s");
        await tab.Field("Target 1, limit").FillAsync("1.1");
        await tab.Field("Zones").FillAsync("3");
        await tab.PressAsync("Find the fewest replicas");

        await tab.ShowsAsync(".verdict", "27 replicas");
        await tab.ShowsAsync(".verdict + .scroll", "Normal day, all 27");
        await Expect(tab.Page.Locator("code").Last).ToContainTextAsync("--zones 3");
        await tab.PressAsync("Use 27");
        await Expect(tab.Field("Replicas")).ToHaveValueAsync("27");
        await tab.ShowsAsync(".fleet", "and 16 more");
    }

    [Fact]
    public async Task A_fleets_curve_is_over_its_replicas_with_no_Erlang_C()
    {
        await using var served = await Served.StartAsync();
        const string Fleet = """{"replicas": 10, "balancer": "random", "servers": 1, "rate": 8, "service": 1}""";
        var curve = (await served.PostAsync("/page/curve", Fleet)).Succeeded().Json;
        var point = (await served.PostAsync("/page/point?at=16", Fleet)).Succeeded().Json;

        Assert.Equal(("replica", 10), (curve.GetProperty("counts").GetString(), curve.GetProperty("here").GetInt32()));
        Assert.DoesNotContain("erlangC", curve.GetRawText(), StringComparison.Ordinal);
        Close.Relative(2, point.GetProperty("overall").GetProperty("meanResponse").GetDouble(), 1e-9);
    }

    [Fact]
    public async Task A_load_test_gets_the_commands_system_and_its_peak()
    {
        await using var served = await Served.StartAsync();
        string table = await File.ReadAllTextAsync(Repository.PathOf("data/logs/load-test.csv"));
        var fit = (await served.PostAsync("/v1/fit?load-test", table)).Succeeded().Json;

        Assert.Equal(
            Run.Of(table, "fit", "-", "--load-test", "--json").Output.TrimEnd(),
            fit.GetProperty("system").GetRawText()
        );

        // The table was drawn from a contention of 0.06 and a coherency of 0.0021.
        var peak = fit.GetProperty("peakConcurrency");
        Assert.InRange(
            Math.Sqrt(0.94 / 0.0021),
            peak.GetProperty("low").GetDouble(),
            peak.GetProperty("high").GetDouble()
        );
    }
}
