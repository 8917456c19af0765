using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Text;
using Microsoft.Playwright;

namespace Surrogate.Server.Tests;

/// <summary>A test in Chromium, which is reported as skipped where there is none.</summary>
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Chromium.Executable is null
            ? "Chromium is needed: put it on PATH, or name it in SURROGATE_CHROMIUM."
            : null;
}

/// <summary>One Chromium and one server for all of the page's tests.</summary>
[CollectionDefinition(nameof(Browser))]
public sealed class Browser : IAsyncLifetime, ICollectionFixture<Browser>
{
    private IPlaywright? playwright;
    private IBrowser? chromium;
    private Served? served;

    internal Served Server => served!;

    public async Task InitializeAsync()
    {
        if (Chromium.Executable is { } executable)
        {
            served = await Served.StartAsync();
            playwright = await Playwright.CreateAsync();
            chromium = await playwright.Chromium.LaunchAsync(
                new() { ExecutablePath = executable, Args = ["--disable-gpu"] }
            );
            Assertions.SetDefaultExpectTimeout((float)Run.Patience.TotalMilliseconds / 2);
        }
    }

    public async Task DisposeAsync()
    {
        await (chromium?.DisposeAsync() ?? default);
        await (served?.DisposeAsync() ?? default);
        playwright?.Dispose();
    }

    /// <summary>Opens a path of the shared server, or a whole address, with nothing remembered from before.</summary>
    internal async Task<Tab> OpenAsync(string address = "", BrowserNewPageOptions? options = null)
    {
        var target = new Uri(Server.Address, address);
        var page = await chromium!.NewPageAsync(options);
        var tab = new Tab(page, target.GetLeftPart(UriPartial.Authority));
        await page.GotoAsync(target.AbsoluteUri);
        return tab;
    }
}

/// <summary>
/// An open page. Closing it fails the test if it threw, broke its content security policy, or called another server.
/// </summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public Tab(IPage page, string origin)
    {
        Page = page;
        page.SetDefaultTimeout((float)Run.Patience.TotalMilliseconds / 2);
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Dialog += (_, dialog) => faults.Enqueue($"a dialog: {dialog.Message}");
        page.Request += (_, request) => Note(!request.Url.Contains(origin, StringComparison.Ordinal), request.Url);
        page.Console += (_, line) =>
            Note(line.Type == "error" && !line.Text.Contains("status of 40", StringComparison.Ordinal), line.Text);
    }

    public IPage Page { get; }

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Tile(string label) => Page.Locator(".tile", new() { HasText = label }).Locator("strong");

    public Task PressAsync(string button) => Page.GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();

    public Task ChooseAsync(string label, string choice) =>
        Field(label).SelectOptionAsync(new SelectOptionValue { Label = choice });

    public Task ShowsAsync(string selector, string text) =>
        Assertions.Expect(Page.Locator(selector).First).ToContainTextAsync(text);

    /// <summary>The page's address, once the state in it holds this text.</summary>
    public async Task<string> LinkWithAsync(string text)
    {
        using var patience = new CancellationTokenSource(Run.Patience / 2);
        for (; ; await Task.Delay(50, patience.Token))
        {
            string link = await Page.EvaluateAsync<string>("location.href");
            if (
                link.Split('#')[^1].Split('/') is ["", _, var state]
                && Encoding.UTF8.GetString(Base64Url.DecodeFromChars(state)).Contains(text, StringComparison.Ordinal)
            )
            {
                return link;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }

    private void Note(bool isFault, string text)
    {
        if (isFault)
        {
            faults.Enqueue(text);
        }
    }
}
