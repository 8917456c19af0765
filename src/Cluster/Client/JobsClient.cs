using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;

namespace Surrogate.Cluster;

/// <summary>
/// Calls a server's jobs routes. Once the server has been reached, a call outlasts its restart, or its database's.
/// </summary>
internal sealed class JobsClient : IDisposable
{
    public const string TokenVariable = "SURROGATE_TOKEN";
    public const string KeyHeader = "Idempotency-Key";

    private const int PageLines = 2000;
    private const int PageLetters = 8 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private readonly HttpClient http;
    private readonly Action<string>? warn;
    private bool wasReached;

    /// <param name="server">Its address.</param>
    /// <param name="token">The user's, if there is one.</param>
    /// <param name="warn">Told when the server is lost.</param>
    public JobsClient(string server, string? token, Action<string>? warn = null)
    {
        string text =
            (server.Contains("://", StringComparison.Ordinal) ? server : $"http://{server}").TrimEnd('/') + "/";
        if (
            !Uri.TryCreate(text, UriKind.Absolute, out var address)
            || address is not { Scheme: "http" or "https", UserInfo: "", Query: "" }
        )
        {
            throw new InputException(
                "--server",
                $"{Wording.Quote(server)} is not allowed; give an address such as http://localhost:8080"
            );
        }

        if (token?.Trim().Any(letter => letter is < ' ' or > '~') == true)
        {
            throw new InputException(
                TokenVariable,
                "it holds more than a token; set it to the last word that 'users add' printed"
            );
        }

        this.warn = warn;
        var handler = new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(15),
        };
        http = new(handler) { BaseAddress = address, Timeout = TimeSpan.FromMinutes(5) };
        http.DefaultRequestHeaders.Authorization = token?.Trim() is { Length: > 0 } secret
            ? new("Bearer", secret)
            : null;
    }

    /// <summary>The message of a result that is an error.</summary>
    public static string? ErrorIn(string line) =>
        line.StartsWith("{\"error\":\"", StringComparison.Ordinal)
            ? JsonElement.Parse(line).GetProperty("error").ToString()
            : null;

    public JobStatus Submit(JobRequest job, CancellationToken token)
    {
        // A wrong address or token shows before the upload. After it, the key lets the job be sent until its answer is
        // known.
        if (!wasReached)
        {
            Cluster(token);
        }

        (string Name, string? Value)[] parameters =
        [
            ("run", job.Run),
            ("priority", $"{job.Priority}"),
            ("name", job.Name),
            .. job.Options.Values.SelectMany(option =>
                option.Value.DefaultIfEmpty("").Select(value => (option.Key[2..], (string?)value))
            ),
        ];
        string query = string.Join(
            '&',
            parameters.Where(each => each.Value is not null).Select(each => $"{each.Name}={Escape(each.Value!)}")
        );
        byte[] body = Encoding.UTF8.GetBytes(string.Join('\n', job.Subtasks));
        string key = job.Key ?? $"{Guid.NewGuid():N}";
        return Send(
            () =>
                new(HttpMethod.Post, $"v1/jobs?{query}")
                {
                    Content = new ByteArrayContent(body),
                    Headers = { { KeyHeader, key } },
                },
            ReadJson<JobStatus>,
            token
        );
    }

    public JobStatus[] List(int most, CancellationToken token) =>
        Call<JobStatus[]>(HttpMethod.Get, $"v1/jobs?limit={most}", token);

    public JobStatus Status(string id, CancellationToken token) => Call<JobStatus>(HttpMethod.Get, PathOf(id), token);

    public JobStatus Cancel(string id, CancellationToken token) =>
        Call<JobStatus>(HttpMethod.Post, $"{PathOf(id)}/cancel", token);

    public JobStatus Delete(string id, CancellationToken token) =>
        Call<JobStatus>(HttpMethod.Delete, PathOf(id), token);

    public ClusterStatus Cluster(CancellationToken token) => Call<ClusterStatus>(HttpMethod.Get, "v1/cluster", token);

    /// <summary>A line for each subtask, in order.</summary>
    /// <param name="job">Whose.</param>
    /// <param name="onWait">
    /// Told of the job before each wait. With none, a line says so for a subtask that has no result yet.
    /// </param>
    /// <param name="token">Stops the waiting, not the job.</param>
    public IEnumerable<string> Results(JobStatus job, Action<JobStatus>? onWait, CancellationToken token)
    {
        var pause = TimeSpan.Zero;
        for (int read = 0; read < job.Subtasks; )
        {
            string path = $"{PathOf(job.Id)}/results?skip={read}&limit={PageLines}&pending={onWait is null}";
            var lines = Send(() => new(HttpMethod.Get, path), ReadLines, token);
            foreach (string line in lines)
            {
                yield return line;
            }

            if ((read += lines.Count) < job.Subtasks && lines.Count < PageLines && onWait is not null)
            {
                onWait(Status(job.Id, token));
                pause = TimeSpan.FromTicks(Math.Min(LongestPause.Ticks, pause.Ticks + LongestPause.Ticks / 50));
                Pause(pause, token);
            }
        }
    }

    /// <summary>
    /// All the jobs' results in order, with the next job always waiting. Those that are not read to their end are
    /// cancelled.
    /// </summary>
    public IEnumerable<string> RunAll(IEnumerable<JobRequest> jobs, CancellationToken token)
    {
        var open = new Queue<JobStatus>();
        var watch = new IdleWatch(warn);
        using var next = jobs.GetEnumerator();
        try
        {
            while (true)
            {
                while (open.Count < 2 && next.MoveNext())
                {
                    open.Enqueue(Submit(next.Current, token));
                }

                if (!open.TryPeek(out var job))
                {
                    yield break;
                }

                foreach (string line in Results(job, watch.See, token))
                {
                    yield return line;
                }

                open.Dequeue();
            }
        }
        finally
        {
            Abandon(open);
        }
    }

    public void Dispose() => http.Dispose();

    private static string Escape(string text) => Uri.EscapeDataString(text);

    private static string PathOf(string id) =>
        id.Length > 0 && id.All(char.IsAsciiLetterOrDigit)
            ? $"v1/jobs/{id}"
            : throw new InputException("ID", $"{Wording.Quote(id)} is no job's id; 'surrogate jobs list' shows yours");

    private static void Pause(TimeSpan time, CancellationToken token)
    {
        token.WaitHandle.WaitOne(time);
        token.ThrowIfCancellationRequested();
    }

    private static T ReadJson<T>(Stream body) =>
        JsonSerializer.Deserialize<T>(body, JobStatus.Json) ?? throw new JsonException();

    // A reply that breaks off throws, so no part of a line is ever given.
    private static List<string> ReadLines(Stream body)
    {
        using var reader = new StreamReader(body);
        List<string> lines = [];
        for (int letters = 0; letters < PageLetters && reader.ReadLine() is { } line; letters += line.Length)
        {
            lines.Add(line);
        }

        return lines;
    }

    private void Abandon(IEnumerable<JobStatus> jobs)
    {
        using var brief = new CancellationTokenSource(TimeSpan.FromSeconds(5));
        foreach (var job in jobs)
        {
            try
            {
                Cancel(job.Id, brief.Token);
            }
            catch (Exception error) when (error is IOException or InputException or OperationCanceledException)
            {
                warn?.Invoke($"job {job.Id} may still be running; 'surrogate jobs cancel' stops it");
            }
        }
    }

    private T Call<T>(HttpMethod method, string path, CancellationToken token) =>
        Send(() => new(method, path), ReadJson<T>, token);

    private T Send<T>(Func<HttpRequestMessage> build, Func<Stream, T> read, CancellationToken token)
    {
        for (long? lost = null; ; Pause(LongestPause, token))
        {
            string trouble;
            try
            {
                using var request = build();
                using var limit = CancellationTokenSource.CreateLinkedTokenSource(token);
                limit.CancelAfter(http.Timeout);
                using var response = http.Send(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
                using var abort = limit.Token.Register(response.Dispose);
                using var body = response.Content.ReadAsStream(limit.Token);
                wasReached = true;
                if (response.IsSuccessStatusCode)
                {
                    return read(body);
                }

                trouble = Explain(response, body);
            }
            catch (JsonException error)
            {
                throw new InputException(
                    "--server",
                    $"{http.BaseAddress} does not answer as a Surrogate server does",
                    error
                );
            }
            catch (Exception error)
                when (error
                        is HttpRequestException
                            or IOException
                            or OperationCanceledException
                            or ObjectDisposedException
                )
            {
                token.ThrowIfCancellationRequested();
                trouble = error.GetBaseException().Message;
            }

            if (!wasReached || (lost is { } since && Stopwatch.GetElapsedTime(since) > Patience))
            {
                throw new IOException(
                    $"{http.BaseAddress} does not answer ({trouble}); see that 'surrogate serve' runs there"
                );
            }

            if (lost is null)
            {
                lost = Stopwatch.GetTimestamp();
                warn?.Invoke(
                    $"{http.BaseAddress} does not answer ({trouble}); trying again for {Patience.TotalMinutes} minutes"
                );
            }
        }
    }

    /// <summary>Gives the cause of a passing failure, and throws for any other.</summary>
    private string Explain(HttpResponseMessage response, Stream body)
    {
        var problem =
            response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                ? ReadJson<Problem>(body)
                : null;
        return (response.StatusCode, problem?.Detail) switch
        {
            (
                HttpStatusCode.BadGateway
                    or HttpStatusCode.ServiceUnavailable
                    or HttpStatusCode.GatewayTimeout,
                var detail
            ) => detail ?? $"status {(int)response.StatusCode}",
            (HttpStatusCode.Unauthorized, _) => throw new InputException(
                TokenVariable,
                http.DefaultRequestHeaders.Authorization is null
                    ? "it is not set; set it to your token, which 'surrogate users add' prints"
                    : "the server does not know this token, or it has been revoked"
            ),
            (HttpStatusCode.RequestUriTooLong, _) => throw new InputException(
                "",
                "the options pass the limit of 8 kB; put more in the file"
            ),
            (HttpStatusCode.InternalServerError, { } detail) => throw new InvalidOperationException(
                $"on the server: {detail}"
            ),
            (_, { } detail) => throw new InputException("", detail),
            _ => throw new InputException(
                "--server",
                $"{http.BaseAddress} gave status {(int)response.StatusCode}, and is no Surrogate server"
            ),
        };
    }

    private sealed record Problem(string? Detail);
}
