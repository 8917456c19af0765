using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Surrogate.Cli.Tests;

/// <summary>
/// Answers as a Prometheus would of 10 requests a second, exponential with a mean of 200 ms, unless told otherwise.
/// </summary>
internal sealed class MockPrometheus : IDisposable
{
    private const double Now = 1_700_000_000;

    private readonly WebApplication app;

    public MockPrometheus()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        app = builder.Build();
        app.Run(context =>
        {
            string query = context.Request.Query["query"].ToString();
            Requests.Enqueue(
                (context.Request.Path, context.Request.Query["time"], context.Request.Headers.Authorization)
            );
            Queries.Enqueue(query);
            if (Tenant is not null && context.Request.Headers["X-Scope-OrgID"] != Tenant)
            {
                context.Response.StatusCode = 401;
                return context.Response.WriteAsync("no org id\n");
            }

            context.Response.StatusCode = Status;
            context.Response.ContentLength = PromisedLength;
            return context.Response.WriteAsync(
                Body ?? Replies.First(reply => query.Contains(reply.Key, StringComparison.Ordinal)).Value
            );
        });
        app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url => app.Urls.Single();

    public ConcurrentQueue<(string Path, string? Time, string? Authorization)> Requests { get; } = [];

    public ConcurrentQueue<string> Queries { get; } = [];

    /// <summary>As Mimir does, it then refuses a request that does not name this one.</summary>
    public string? Tenant { get; init; }

    public int Status { get; init; } = 200;

    public long? PromisedLength { get; init; }

    /// <summary>The reply to every query, in place of <see cref="Replies"/>.</summary>
    public string? Body { get; init; }

    /// <summary>By the first of these that a query contains.</summary>
    public OrderedDictionary<string, string> Replies { get; } =
        new()
        {
            ["by (__name__)"] = Vector("__name__", "work_seconds_bucket=1"),
            ["max(count_over_time"] = Vector("", "=40"),
            ["unless"] = Success(),
            ["max_over_time"] = Vector("", "=10.5"),
            ["sum("] = Success(
                new
                {
                    metric = new { },
                    values = Enumerable.Range(0, 200).Select(i => new object[] { Now - 18 * i, "1" }),
                }
            ),
            ["_bucket"] = Vector("le", "0.1=3.934693 0.5=9.179150 1=9.932621 +Inf=10"),
            ["_sum"] = Vector("", "=2"),
            ["_count"] = Vector("", "=10"),
            ["_total"] = Vector("", "=10"),
        };

    /// <summary>A series for each <c>LABEL'S VALUE=SAMPLE</c>.</summary>
    public static string Vector(string label, string series) =>
        Success([
            .. series
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(each => each.Split('='))
                .Select(pair => new
                {
                    metric = new Dictionary<string, string> { [label] = pair[0] },
                    value = new object[] { Now, pair[1] },
                }),
        ]);

    public Run Fit(params string[] args) => Run.Of("", ["fit", "--prometheus", Url, .. args]);

    public void Dispose() => ((IDisposable)app).Dispose();

    private static string Success(params object[] result) =>
        JsonSerializer.Serialize(new { status = "success", data = new { result } });
}
