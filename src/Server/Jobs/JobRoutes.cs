using System.Text;
using System.Text.Json;
using System.Threading.RateLimiting;
using Surrogate.Cluster;
using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// The routes of <c>surrogate jobs</c>. Another user's job gets the same answer as one that never was.
/// </summary>
internal sealed class JobRoutes(JobHost jobs, SignIn signIn, Predictor predictor)
{
    public const string Path = "/v1/jobs";

    private const int PageLines = 1000;
    private const int UsualListed = 100;
    private const int LongestKey = 100;

    private static readonly Setting Skip = Setting.Whole("--skip", "N", "");
    private static readonly Setting Limit = Setting.Whole("--limit", "N", "");
    private static readonly Setting WithPending = Setting.Flag("--pending", "");
    private static readonly Setting[] SubmitOptions = [.. JobRequest.Known, .. TableSettings.ForTables];
    private static readonly TimeSpan LongestUpload = TimeSpan.FromMinutes(4);

    // A large job takes several times its size while it is read.
    private static readonly ConcurrencyLimiter Uploads = new(new() { PermitLimit = 1, QueueLimit = 64 });

    public static Setting[] ShownOptions => [.. JobRequest.Shown, .. TableSettings.ForTables];

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost(Path, SubmitAsync);
        routes.MapGet(
            Path,
            context =>
                AnswerAsync(
                    context,
                    [Limit],
                    (service, user, given) => service.List(user, (int?)given.Whole(Limit, 1, 10_000) ?? UsualListed)
                )
        );
        routes.MapGet(
            $"{Path}/{{id}}",
            context => AnswerAsync(context, (service, user) => service.Status(user, IdOf(context)))
        );
        routes.MapDelete(
            $"{Path}/{{id}}",
            context => AnswerAsync(context, (service, user) => service.Delete(user, IdOf(context)))
        );
        routes.MapPost(
            $"{Path}/{{id}}/cancel",
            context => AnswerAsync(context, (service, user) => service.Cancel(user, IdOf(context)))
        );
        routes.MapGet($"{Path}/{{id}}/results", ResultsAsync);
        routes.MapGet("/v1/cluster", context => AnswerAsync(context, (service, user) => service.Overview(user)));
    }

    private static string IdOf(HttpContext context) => (string)context.Request.RouteValues["id"]!;

    private static HttpStatusException NoSuchJob(HttpContext context) =>
        new(404, $"you have no job {Wording.Quote(IdOf(context))}");

    private static Task SendAsync(HttpContext context, object value) =>
        Reply.Json([.. JsonSerializer.SerializeToUtf8Bytes(value, JobStatus.Json), (byte)'\n']).SendAsync(context);

    /// <summary>The lines from <paramref name="first"/> on, as far as one reading goes.</summary>
    private static string[] ReadPage(JobService service, JobRecord job, int first, int most, bool withPending) =>
        [
            // The job was read first: if it had ended, what is missing now will never come.
            .. service
                .Store.ReadResults(job, first, Math.Min(most, PageLines))
                .Select(
                    (line, i) =>
                        line
                        ?? (
                            job.IsCancelled ? Outcome.Error($"subtask {first + i + 1}: the job was cancelled").Line
                            : withPending ? JobStatus.PendingLine
                            : null
                        )
                )
                .TakeWhile(line => line is not null)
                .OfType<string>(),
        ];

    private Task AnswerAsync(HttpContext context, Func<JobService, User, object?> call) =>
        AnswerAsync(context, [], (service, user, _) => call(service, user));

    private async Task AnswerAsync(HttpContext context, Setting[] known, Func<JobService, User, Settings, object?> call)
    {
        var user = await signIn.RequireAsync(context);
        var given =
            known.Length > 0 || context.Request.Query.Count == 0
                ? new QuerySettings(context.Request, known, predictor)
                : throw new InputException(
                    Wording.Shorten(context.Request.Query.Keys.First(), 100),
                    "this route takes no parameter"
                );
        await SendAsync(
            context,
            await jobs.CallAsync(service => call(service, user, given), context.RequestAborted)
                ?? throw NoSuchJob(context)
        );
    }

    private async Task SubmitAsync(HttpContext context)
    {
        var user = await signIn.RequireAsync(context);
        var given = new QuerySettings(context.Request, SubmitOptions, predictor);
        string? key = context.Request.Headers[JobsClient.KeyHeader];
        if (key is not null && (key.Length is 0 or > LongestKey || key.Any(char.IsControl)))
        {
            throw new InputException(
                JobsClient.KeyHeader,
                $"give 1 to {LongestKey} characters that no other job of yours has had"
            );
        }

        var body = await RequestBody.OpenAsync(context.Request, JobLimits.Bytes);
        using var turn = body.IsWhole ? null : await Uploads.AcquireAsync(1, context.RequestAborted);
        if (turn is { IsAcquired: false })
        {
            throw new HttpStatusException(503, "many jobs are being sent; try again later");
        }

        using var upload = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        upload.CancelAfter(LongestUpload);
        try
        {
            await body.FinishAsync(upload.Token);
        }
        catch (OperationCanceledException) when (!context.RequestAborted.IsCancellationRequested)
        {
            throw new HttpStatusException(
                408,
                $"the job took over {LongestUpload.TotalMinutes} minutes to arrive; split it"
            );
        }

        var job = await jobs.CallAsync(
            service =>
                service.Submit(
                    user,
                    JobRequest.Read(given, body.Documents(TableSettings.Read(given))) with
                    {
                        Key = key,
                    }
                ),
            context.RequestAborted
        );
        context.Response.StatusCode = StatusCodes.Status201Created;
        context.Response.Headers.Location = $"{Path}/{job.Id}";
        await SendAsync(context, job);
    }

    private async Task ResultsAsync(HttpContext context)
    {
        var user = await signIn.RequireAsync(context);
        var token = context.RequestAborted;
        var given = new QuerySettings(context.Request, [Skip, Limit, WithPending], predictor);
        int next = (int?)given.Whole(Skip, 0, JobLimits.Subtasks) ?? 0;
        int most = (int?)given.Whole(Limit, 1, int.MaxValue) ?? int.MaxValue;
        var job = await jobs.CallAsync(service => service.Find(user, IdOf(context)), token) ?? throw NoSuchJob(context);
        context.Response.ContentType = ResultLines.MediaTypes["jsonl"];
        for (int end = (int)Math.Min(job.Total, (long)next + most); next < end; )
        {
            string[] lines = await jobs.CallAsync(
                service => ReadPage(service, job, next, end - next, given.Has(WithPending)),
                token
            );
            if (lines.Length == 0)
            {
                // A job that has ended has all its lines, unless it was deleted meanwhile.
                next = job.Ended is null ? end : throw NoSuchJob(context);
                continue;
            }

            await context.Response.Body.WriteAsync(Encoding.UTF8.GetBytes(string.Join('\n', lines) + '\n'), token);
            next += lines.Length;
        }
    }
}
