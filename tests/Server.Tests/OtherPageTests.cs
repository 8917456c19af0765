using System.Text;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public class OtherPageTests(Browser browser)
{
    [BrowserFact]
    public async Task An_uploaded_log_is_fitted_beside_its_replay_and_opens_as_a_queue()
    {
        await using var tab = await browser.OpenAsync("#/fit");
        string log = string.Join('\n', File.ReadLines(Repository.PathOf("data/logs/shop.csv")).Take(151));
        await tab.Field("Servers").FillAsync("0");
        await tab.UploadAsync("my shop.csv", log);
        await tab.ShowsAsync("[data-path=servers] .error", "from 1");
        await tab.Field("Servers").FillAsync("6");

        await Expect(tab.Tile("Requests")).ToHaveTextAsync("150");
        await tab.ShowsAsync("[aria-label='Average response by server count']", "Replay of the log");
        await tab.ShowsAsync("code", "surrogate fit 'my shop.csv' --servers 6");
        await tab.Page.GetByText("Explore this system").ClickAsync();
        await Expect(tab.Field("Servers, slider")).ToHaveValueAsync("6");

        await tab.ShowsAsync("[aria-label='The parts of the intervals']", "The log’s part");
        await Expect(tab.Field("Service time, slider")).ToBeVisibleAsync();
    }

    [BrowserFact]
    public async Task Several_files_are_one_log_whose_measured_waits_stand_beside_the_computed_ones()
    {
        static FilePayload Calls(string name, string rows) =>
            new()
            {
                Name = name,
                MimeType = "text/csv",
                Buffer = Encoding.UTF8.GetBytes($"time,wait,outcome,service\n{rows}"),
            };

        await using var tab = await browser.OpenAsync("#/fit");
        await tab.Page.GetByText("The log’s rows").ClickAsync();
        await tab.Field("Keep only").FillAsync("time<90; service<50");
        await tab.Field("Left unserved if").FillAsync("outcome=HANG");

        await tab
            .Page.Locator(".drop input")
            .SetInputFilesAsync([
                Calls("a.csv", "0,0,AGENT,4\n1,2,HANG,0\n3,1,AGENT,4"),
                Calls("b.csv", "30,0,AGENT,4\n41,0,AGENT,60\n99,0,AGENT,4"),
            ]);

        await tab.ChooseAsync("Measured waits", "wait");
        await Expect(tab.Tile("Requests")).ToHaveTextAsync("4");
        await tab.ShowsAsync("[aria-label='Measured and computed waits']", "Give up25");
        await tab.ShowsAsync("code", "surrogate fit a.csv b.csv --where 'time<90' --where 'service<50'");
    }

    // 100 calls of 3 minutes in half an hour need 14 agents to answer 80% within 20 s: the usual example of Erlang C.
    [BrowserFact]
    public async Task A_spreadsheet_is_staffed_and_downloaded()
    {
        await using var tab = await browser.OpenAsync("#/staffing");
        await tab.UploadAsync(
            "day.csv",
            "name;calls;interval;service;waitLimit\n<b>9</b>;100;30min;3min;20s\n10;many;30min;3min;20s\n"
        );

        await Expect(tab.Tile("Most agents")).ToHaveTextAsync("14");
        await Expect(tab.Tile("Most staff")).ToHaveTextAsync("20");
        await tab.ShowsAsync(".preview tbody th", "<b>9</b>");
        await tab.ShowsAsync("[aria-label='Staffing by interval'] tbody th", "<b>9</b>");
        await tab.ShowsAsync(".note.bad", "many");
        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.PressAsync("Download CSV"));
        Assert.Equal("staffing.csv", download.SuggestedFilename);
        Assert.Contains(
            "<b>9</b>,,14,20,",
            await File.ReadAllTextAsync(await download.PathAsync()),
            StringComparison.Ordinal
        );
    }

    [BrowserFact]
    public async Task A_planners_sheet_is_staffed_as_it_is_and_one_fault_is_one_message()
    {
        await using var tab = await browser.OpenAsync("#/staffing");
        await tab.UploadAsync(
            "day.csv",
            "Monday\n\nInterval,Calls Offered,AHT\n09:00,100,3:00\n09:30,60,3:00\n"
                + "10:00,tbc,3:00\n10:30,?,3:00\nTotal,160,"
        );

        await Expect(tab.Tile("Most agents")).ToHaveTextAsync("14");
        await tab.ShowsAsync(".note.plain", "taken as 20 s");
        await Expect(tab.Page.Locator(".note.plain").Last).ToHaveTextAsync("Row 8 is left out as a total.");
        await Expect(tab.Page.Locator(".note.bad")).ToContainTextAsync("The same fault is in row 7.");
        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.PressAsync("Download CSV"));
        Assert.Matches(
            "^Interval,Calls Offered,AHT,name,.*\n09:00,100,3:00,09:00,,14,20,",
            await File.ReadAllTextAsync(await download.PathAsync())
        );
    }

    [BrowserFact]
    public async Task Every_other_kind_has_an_example_with_a_diagram_and_results()
    {
        await using var tab = await browser.OpenAsync("#/networks");
        var examples = (await browser.Server.GetAsync("/page/examples"))
            .Json.EnumerateArray()
            .Select(each => each.GetProperty("system"))
            .Where(system => system.TryGetProperty("kind", out var kind) && kind.GetString() != "llm")
            .ToArray();
        await Expect(tab.Page.Locator(".picker option:enabled")).ToHaveCountAsync(examples.Length);

        Assert.Equal(
            Application.SystemReader.Kinds.Length - 2,
            examples.DistinctBy(system => $"{system.GetProperty("kind")}").Count()
        );
        for (int i = examples.Length; i > 0; i--)
        {
            await tab.Page.RunAndWaitForResponseAsync(
                () => tab.Page.Locator(".picker select").SelectOptionAsync(new SelectOptionValue { Index = i }),
                "**/v1/predict*"
            );
            await Expect(tab.Page.Locator(".diagram:not(.stale) .bottleneck")).ToHaveCountAsync(1);
            await Expect(tab.Page.Locator(".editor + .error")).ToBeEmptyAsync();
        }
    }

    // The disk is visited 4 times a job, so it is the busier node although the processor is the slower.
    [BrowserFact]
    public async Task The_bottleneck_is_the_busiest_node_in_a_shared_network()
    {
        await using var first = await browser.OpenAsync("#/networks");
        await first
            .Field("System file")
            .FillAsync(
                """
                kind: open-network
                nodes: [{ name: cpu }, { name: <script> }]
                classes:
                  - name: job
                    arrivals: { cpu: { rate: 1 } }
                    service: { cpu: 0.5, <script>: 0.2 }
                    routing: { cpu: { <script>: 1 }, <script>: { <script>: 0.75 } }
                """
            );
        await first.ShowsAsync(".bottleneck", "<script>");
        string link = await first.LinkWithAsync("<script>");

        await using var second = await browser.OpenAsync(link);
        await second.ShowsAsync(".bottleneck", "80% busy");
        await Expect(second.Tile("Bottleneck")).ToHaveTextAsync("<script>");
    }

    [BrowserFact]
    public async Task A_server_with_a_token_asks_for_it_until_it_is_right()
    {
        await using var served = await Served.StartAsync(new() { Host = "127.0.0.1", Token = "sesame" });
        await using var tab = await browser.OpenAsync(served.Address.AbsoluteUri);
        await tab.Field("Token").FillAsync("barley");
        await tab.PressAsync("Continue");
        await tab.ShowsAsync("dialog", "not accepted");
        await tab.Field("Token").FillAsync("sesame");
        await tab.PressAsync("Continue");

        await tab.ShowsAsync(".sentence", "You need");
    }

    [BrowserFact]
    public async Task The_sample_forecast_is_staffed_although_its_first_row_has_no_calls()
    {
        await using var tab = await browser.OpenAsync("#/staffing");
        await tab.PressAsync("Try a sample");

        await Expect(tab.Tile("Most agents")).ToHaveTextAsync("31");
        await tab.ShowsAsync(".preview thead", "callsCalls Offered");
    }

    [BrowserFact]
    public async Task A_sheet_in_unknown_words_is_shown_and_its_columns_and_units_are_chosen()
    {
        await using var tab = await browser.OpenAsync("#/staffing");
        await tab.UploadAsync("day.csv", "Tijd,Gesprekken,Duur\n08:30,0,3\n09:00,100,3\n09:30,60,3\n");
        await tab.ShowsAsync(".preview tbody", "09:001003");
        await tab.ChooseAsync("Calls", "Gesprekken");
        await tab.ChooseAsync("Handle times", "Duur");
        await tab.ShowsAsync(".note.bad", "or give “Unit of handle times” as min");
        await Expect(tab.Page.Locator(".tile")).ToHaveCountAsync(0);

        await tab.ChooseAsync("Unit of handle times", "Minutes");
        await Expect(tab.Tile("Most agents")).ToHaveTextAsync("14");
        await tab.ShowsAsync("code", "--column Calls=Gesprekken --column 'AHT (min)=Duur'");
    }

    [BrowserFact]
    public async Task A_logs_error_names_the_control_that_mends_it()
    {
        await using var tab = await browser.OpenAsync("#/fit");
        await tab.UploadAsync("log.csv", "time,--a,b\n0,1,4\n10,2,4\n30,1,4\n");
        await tab.ShowsAsync(".note.bad", "name it with “Service times”, or the time that it ended with “End times”");

        await tab.ChooseAsync("Service times", "--a");
        await Expect(tab.Tile("Requests")).ToHaveTextAsync("3");
        await tab.ShowsAsync(".pair .hint", "the service is '--a'");
    }
}
