using System.Text.Json;
using Surrogate.Server;
using Surrogate.Server.Tests;

namespace Surrogate.Cluster.Tests;

/// <summary>Who may reach what, on a server that asks everyone for a token.</summary>
public sealed class AccessTests(Postgres postgres) : IClassFixture<Postgres>, IAsyncLifetime
{
    private const string ServersOwn = "the-servers-own";
    private const string Secret = """{"name":"trade-secret","servers":4,"rate":3,"service":1}""";

    private readonly string connection = postgres.NewDatabase();
    private Served served = null!;
    private string alice = "";
    private string bob = "";
    private string root = "";
    private string id = "";

    public async Task InitializeAsync()
    {
        alice = Users("add", "alice");
        bob = Users("add", "bob");
        root = Users("add", "root", "--admin");
        served = await StartAsync();
        var reply = await SendAsync(
            "POST",
            "/v1/jobs?run=solve&name=trade-secret",
            alice,
            Secret,
            ("Idempotency-Key", "k")
        );
        id = reply.Json.GetProperty("id").GetString()!;
    }

    public async Task DisposeAsync() => await served.DisposeAsync();

    [ClusterFact]
    public async Task Every_documented_route_to_a_job_treats_anothers_as_one_that_never_was()
    {
        var routes = (await served.GetAsync("/openapi.json"))
            .Json.GetProperty("paths")
            .EnumerateObject()
            .Where(path => path.Name.Contains("{id}", StringComparison.Ordinal))
            .SelectMany(path => path.Value.EnumerateObject().Select(method => (Method: method.Name, Path: path.Name)))
            .ToArray();
        Assert.Equal(4, routes.Length);
        foreach (var (method, path) in routes)
        {
            string real = path.Replace("{id}", id, StringComparison.Ordinal);
            string none = new('0', 12);
            string expected = (
                await SendAsync(method, path.Replace("{id}", none, StringComparison.Ordinal), bob)
            ).Refused(404);
            foreach (string other in (string[])[bob, root])
            {
                Assert.Equal(
                    expected.Replace(none, id, StringComparison.Ordinal),
                    (await SendAsync(method, real, other)).Refused(404)
                );
                (await SendAsync(method, real, null, null, await CookieAsync(other))).Refused(404);
            }

            foreach (string? nobody in (string?[])[null, ServersOwn, "sur_0", alice[..^1]])
            {
                (await SendAsync(method, real, nobody)).Refused(401);
            }
        }

        Assert.Equal(
            "waiting",
            (await SendAsync("GET", $"/v1/jobs/{id}", alice)).Json.GetProperty("state").GetString()
        );
    }

    [ClusterFact]
    public async Task No_list_key_metric_or_dashboard_page_tells_of_anothers_job()
    {
        using (var store = new PostgresStore(Database.Open(connection, 4)))
        using (new Worker(store, new() { Threads = 1 }))
        using (var client = new JobsClient($"{served.Address}", alice))
        {
            Assert.Contains(
                "trade-secret",
                client.Results(client.Status(id, default), _ => { }, default).Single(),
                StringComparison.Ordinal
            );
        }

        Response[] replies =
        [
            await SendAsync("GET", "/v1/jobs", bob),
            await SendAsync("GET", "/v1/cluster", bob),
            await SendAsync("GET", "/metrics", bob),
            await SendAsync("POST", "/v1/jobs?run=solve", bob, Run.Small, ("Idempotency-Key", "k")),
            await SendAsync("GET", "/hangfire/jobs/details/1", root),
        ];
        Assert.All(
            replies,
            reply =>
            {
                Assert.InRange(reply.Status, 200, 201);
                Assert.DoesNotMatch($"{id}|trade-secret|alice", reply.Text);
            }
        );
        Assert.Contains("Delivery", replies[^1].Text, StringComparison.Ordinal);
    }

    [ClusterFact]
    public async Task The_dashboard_is_for_administrators_and_changes_nothing()
    {
        foreach (string path in (string[])["/hangfire", "/HANGFIRE/servers", "/hangfire/jobs/enqueued"])
        {
            (await SendAsync("GET", path, null)).Refused(401);
            (await SendAsync("GET", path, ServersOwn)).Refused(401);
            (await SendAsync("GET", path, alice)).Refused(403);
            (await SendAsync("GET", path, null, null, await CookieAsync(root))).Succeeded();
        }

        Assert.Equal(401, (await SendAsync("POST", "/hangfire/jobs/actions/delete/1", root)).Status);
    }

    [ClusterFact]
    public async Task A_users_token_or_the_servers_own_opens_the_other_routes()
    {
        foreach (var (method, path) in new[] { ("POST", "/v1/predict"), ("GET", "/metrics") })
        {
            (await SendAsync(method, path, null, Run.Small)).Refused(401);
            (await SendAsync(method, path, ServersOwn, Run.Small)).Succeeded();
            (await SendAsync(method, path, bob, Run.Small)).Succeeded();
        }
    }

    [ClusterFact]
    public async Task A_server_on_loopback_with_no_token_still_asks_who_a_job_is_for()
    {
        await using var local = await Served.StartAsync(new() { Jobs = new() { Database = connection } });

        (await local.PostAsync("/v1/predict", Run.Small)).Succeeded();
        (await local.GetAsync($"/v1/jobs/{id}")).Refused(401);
        (await local.GetAsync("/hangfire")).Refused(401);
        Assert.Null(
            new ServerOptions
            {
                Host = "0.0.0.0",
                Jobs = new() { Database = connection },
            }.RequiredToken
        );
    }

    [ClusterFact]
    public async Task A_cookie_holds_on_another_server_but_not_from_another_site()
    {
        var cookie = await CookieAsync(alice);
        await served.DisposeAsync();
        served = await StartAsync();
        string cancel = $"/v1/jobs/{id}/cancel";

        (await SendAsync("POST", cancel, null, null, cookie, ("Origin", "http://127.0.0.1:1"))).Refused(401);
        (await SendAsync("POST", cancel, null, null, cookie, ("Origin", "null"))).Refused(401);
        (await SendAsync("POST", cancel, null, null, cookie, ("Sec-Fetch-Site", "same-site"))).Refused(401);
        (
            await SendAsync("POST", cancel, null, null, cookie, ("Origin", $"http://{served.Address.Authority}"))
        ).Succeeded();
    }

    [ClusterFact]
    public async Task Revoking_a_token_ends_its_sessions_and_a_new_one_finds_the_same_jobs()
    {
        var cookie = await CookieAsync(alice);
        Assert.DoesNotContain(
            alice[4..],
            Postgres.Ask<string>(connection, "SELECT string_agg(a::text, '') FROM surrogate.account a"),
            StringComparison.Ordinal
        );
        Users("revoke", "Alice");

        (await SendAsync("GET", "/v1/jobs", alice)).Refused(401);
        (await SendAsync("GET", "/v1/jobs", null, null, cookie)).Refused(401);
        Assert.Equal(
            [true, false, false],
            Run.Of("", "users", "list", "--json", "--database", connection)
                .Results.Select(user => user.GetProperty("revoked").GetBoolean())
        );
        Assert.Equal(
            JsonValueKind.Object,
            (await SendAsync("GET", "/v1/jobs", Users("renew", "alice"))).Json[0].ValueKind
        );
        Assert.Equal(2, Run.Of("", "users", "add", "ALICE", "--database", connection).Status);
    }

    private Task<Served> StartAsync() =>
        Served.StartAsync(
            new()
            {
                Host = "127.0.0.1",
                Token = ServersOwn,
                Jobs = new() { Database = connection },
            }
        );

    /// <summary>Gives the last word that the command prints.</summary>
    private string Users(params string[] args) =>
        Run.Of("", ["users", .. args, "--database", connection]).Succeeded().Output.Split()[^2];

    private async Task<(string, string)> CookieAsync(string token)
    {
        string cookie = (await SendAsync("POST", "/v1/session", token))
            .Message.Headers.GetValues("Set-Cookie")
            .Single();
        Assert.Contains("samesite=strict; httponly", cookie, StringComparison.Ordinal);
        return ("Cookie", cookie.Split(';')[0]);
    }

    // With a client of its own, which keeps no cookie.
    private async Task<Response> SendAsync(
        string method,
        string path,
        string? token,
        string? body = null,
        params (string, string)[] headers
    )
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, UseCookies = false })
        {
            BaseAddress = served.Address,
        };
        using var request = new HttpRequestMessage(new(method.ToUpperInvariant()), path)
        {
            Content = body is null ? null : new StringContent(body),
        };
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        Array.ForEach(headers, header => request.Headers.Add(header.Item1, header.Item2));
        var message = await http.SendAsync(request);
        return new((int)message.StatusCode, await message.Content.ReadAsByteArrayAsync(), message);
    }
}
