using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Surrogate.Server;

/// <summary>The page and the API on Kestrel. It reads no configuration but its options, and no file.</summary>
internal sealed class WebServer : IAsyncDisposable
{
    private const int MostConnections = 2048;
    private const int MostUnreadBytes = 128 << 10;

    private readonly WebApplication app;
    private readonly SolverQueue solvers;
    private readonly JobHost jobs;

    private WebServer(ServerOptions options)
    {
        string? token = options.RequiredToken;
        jobs = new(options);
        var signIn = new SignIn(jobs, token);
        var access = new AccessControl(token, options.IsLoopback, signIn);
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .UseSockets(sockets => sockets.MaxReadBufferSize = MostUnreadBytes)
            .ConfigureKestrel(kestrel => Configure(kestrel, options));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CallersLifetime>();
        signIn.AddTo(builder.Services);
        app = builder.Build();

        var metrics = new ServerMetrics();
        solvers = new(options, metrics, app.Lifetime.ApplicationStopping);
        app.UseRouting();
        app.Use(metrics.MeasureAsync);
        app.Use(new Problems(options.ReportFault).CatchAsync);
        app.Use(access.AdmitAsync);

        app.MapGet("/healthz", Reply.Json("""{"status":"ok"}"""u8).SendAsync).AllowAnonymous();
        app.MapGet("/metrics", metrics.ExportAsync);
        new AnswerRoutes(options.Predictor, solvers, metrics).Map(app);
        new FitRoutes(options.Predictor, solvers).Map(app);
        new ExploreRoutes(options.Predictor, solvers).Map(app);
        new ModelRoutes(options.Predictor.Template, solvers).Map(app);
        new QuestionRoutes(options.Predictor, solvers).Map(app);
        signIn.Map(app);
        new JobRoutes(jobs, signIn, options.Predictor).Map(app);
        new JobDashboard(jobs, signIn).Map(app);
        JobMetrics.AddTo(metrics, jobs);
        OpenApiDocument.Map(app);
        EmbeddedFiles.Map(app);
    }

    /// <summary>With the port that it has.</summary>
    public Uri Address => new(app.Urls.First());

    /// <exception cref="InputException">The address cannot be had, or needs a token.</exception>
    public static async Task<WebServer> StartAsync(ServerOptions options)
    {
        var server = new WebServer(options);
        try
        {
            await server.app.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.DisposeAsync();
            string cause = error.GetBaseException().Message;
            throw error is SocketException { SocketErrorCode: SocketError.AddressNotAvailable }
                ? new InputException(
                    "--host",
                    $"{options.Host} is no address of this machine; 0.0.0.0 takes them all",
                    error
                )
                : new InputException(
                    "--port",
                    $"{options.Port} cannot be used ({cause}); give another, or 0 for any free one",
                    error
                );
        }
    }

    /// <summary>Stops the work that is under way, and tells its callers.</summary>
    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
        solvers.Dispose();
        jobs.Dispose();
    }

    private static void Configure(KestrelServerOptions kestrel, ServerOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = MostConnections;

        // RequestBody has the limits. Kestrel's own would reset the connection, and a client that is still sending
        // would miss the 413.
        kestrel.Limits.MaxRequestBodySize = null;
        if (options is { Address: null, Port: > 0 })
        {
            kestrel.ListenLocalhost(options.Port);
        }
        else
        {
            kestrel.Listen(options.Address ?? IPAddress.Loopback, options.Port);
        }
    }

    /// <summary>Leaves signals to the caller, where the default would take Ctrl-C for itself.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
