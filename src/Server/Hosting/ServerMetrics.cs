using System.Collections.Concurrent;
using System.Diagnostics;
using Prometheus;

namespace Surrogate.Server;

/// <summary>One server's metrics, for Prometheus.</summary>
internal sealed class ServerMetrics
{
    private static readonly double[] Buckets = [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 60];

    private readonly CollectorRegistry registry = Prometheus.Metrics.NewCustomRegistry();
    private readonly ConcurrentDictionary<(string Route, int Status), Histogram.Child> series = [];
    private readonly MetricFactory factory;
    private readonly Histogram durations;

    public ServerMetrics()
    {
        factory = Prometheus.Metrics.WithCustomRegistry(registry);
        durations = factory.CreateHistogram(
            "surrogate_request_duration_seconds",
            "The time to answer a request.",
            ["route", "status"],
            new() { Buckets = Buckets }
        );
        DotNetStats.Register(registry);
    }

    /// <summary>For metrics with labels.</summary>
    public IMetricFactory Factory => factory;

    public void BeforeScrape(Func<CancellationToken, Task> update) => registry.AddBeforeCollectCallback(update);

    public Counter Count(string name, string help) => factory.CreateCounter(name, help);

    /// <summary>Adds a gauge that is read at each scrape.</summary>
    public void Watch(string name, string help, Func<double> read)
    {
        var gauge = factory.CreateGauge(name, help);
        registry.AddBeforeCollectCallback(() => gauge.Set(read()));
    }

    public async Task MeasureAsync(HttpContext context, RequestDelegate next)
    {
        long start = Stopwatch.GetTimestamp();
        await next(context);

        // A route's group or pattern, never the path, which callers could vary without end.
        var endpoint = context.GetEndpoint() as RouteEndpoint;
        string route =
            endpoint?.Metadata.GetMetadata<IEndpointGroupNameMetadata>()?.EndpointGroupName
            ?? endpoint?.RoutePattern.RawText
            ?? "other";
        series
            .GetOrAdd(
                (route, context.Response.StatusCode),
                (key, all) => all.WithLabels(key.Route, $"{key.Status}"),
                durations
            )
            .Observe(Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    public Task ExportAsync(HttpContext context)
    {
        context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        return registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }
}
