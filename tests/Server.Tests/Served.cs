using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Surrogate.Server.Tests;

/// <summary>What a request gave.</summary>
internal sealed record Response(int Status, byte[] Bytes, HttpResponseMessage Message)
{
    public string Text => Encoding.UTF8.GetString(Bytes);

    public JsonElement Json => JsonElement.Parse(Bytes);

    public Response Succeeded()
    {
        Assert.True(Status == 200, $"status {Status}: {Text}");
        return this;
    }

    /// <summary>Checks that it is problem details with this status, and gives their message.</summary>
    public string Refused(int status, string? field = null)
    {
        Assert.True(Status == status, $"status {Status}: {Text}");
        Assert.Equal("application/problem+json", Message.Content.Headers.ContentType?.MediaType);
        Assert.Equal(status, Json.GetProperty("status").GetInt32());
        Assert.Equal(field, Json.TryGetProperty("field", out var named) ? named.GetString() : null);
        return Json.GetProperty("detail").GetString()!;
    }
}

/// <summary>A real server on a free port of loopback, and a client for it.</summary>
internal sealed class Served(WebServer server) : IAsyncDisposable
{
    public HttpClient Client { get; } =
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Address };

    public Uri Address => server.Address;

    public static async Task<Served> StartAsync(ServerOptions? options = null) =>
        new(await WebServer.StartAsync((options ?? new()) with { Port = 0 }));

    public Task<Response> GetAsync(string path) => SendAsync(new(HttpMethod.Get, path));

    public Task<Response> PostAsync(string path, string body, CancellationToken token = default) =>
        SendAsync(new(HttpMethod.Post, path) { Content = new StringContent(body) }, token);

    public Task<Response> PostAsync(string path, HttpContent body) =>
        SendAsync(new(HttpMethod.Post, path) { Content = body });

    public async Task<Response> SendAsync(HttpRequestMessage request, CancellationToken token = default)
    {
        var message = await Client.SendAsync(request, token);
        return new((int)message.StatusCode, await message.Content.ReadAsByteArrayAsync(token), message);
    }

    /// <summary>Returns once /metrics shows this value.</summary>
    public async Task UntilAsync(string metric, int value)
    {
        using var patience = new CancellationTokenSource(Run.Patience);
        while (
            !(await GetAsync("/metrics"))
                .Text.Split('\n')
                .Contains(string.Create(CultureInfo.InvariantCulture, $"{metric} {value}"))
        )
        {
            await Task.Delay(20, patience.Token);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await server.DisposeAsync();
    }
}
