using Surrogate.Solvers;

namespace Surrogate.Server.Tests;

public class AccessTests
{
    [Theory]
    [InlineData("Host", "localhost:PORT", 200)]
    [InlineData("Host", "[::1]:PORT", 200)]
    [InlineData("Host", "example.test:PORT", 403)]
    [InlineData("Host", "127.0.0.1.example.test", 403)]
    [InlineData("Origin", "http://127.0.0.1:PORT", 200)]
    [InlineData("Origin", "http://localhost:PORT", 200)]
    [InlineData("Origin", "http://localhost:1", 403)]
    [InlineData("Origin", "http://example.test:PORT", 403)]
    [InlineData("Origin", "null", 403)]
    public async Task On_loopback_only_its_own_names_are_served(string header, string value, int status)
    {
        await using var served = await Served.StartAsync();
        var request = new HttpRequestMessage(HttpMethod.Post, "/v1/predict") { Content = new StringContent(Run.Small) };
        request.Headers.TryAddWithoutValidation(
            header,
            value.Replace("PORT", $"{served.Address.Port}", StringComparison.Ordinal)
        );

        Assert.Equal("127.0.0.1", served.Address.Host);
        Assert.Equal(status, (await served.SendAsync(request)).Status);
    }

    [Theory]
    [InlineData("0.0.0.0", null)]
    [InlineData("::", " ")]
    public void Listening_elsewhere_needs_a_token(string host, string? token)
    {
        var error = Assert.Throws<InputException>(() => new ServerOptions { Host = host, Token = token }.RequiredToken);
        Assert.Contains("SURROGATE_TOKEN", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task With_a_token_all_but_the_pages_files_and_health_need_it()
    {
        await using var served = await Served.StartAsync(new() { Host = "127.0.0.1", Token = "sesame" });
        served.Client.DefaultRequestHeaders.Host = "capacity.example.test";
        foreach (string? wrong in new[] { null, "sesam", "sesame2" })
        {
            served.Client.DefaultRequestHeaders.Authorization = wrong is null ? null : new("Bearer", wrong);
            (await served.GetAsync("/metrics")).Refused(401);
            foreach (
                string path in new[] { "/v1/predict", "/v1/solve", "/v1/fit", "/page/curve", "/page/size", "/page/log" }
            )
            {
                (await served.PostAsync(path, Run.Small)).Refused(401);
            }
        }

        (await served.GetAsync("/healthz")).Succeeded();
        (await served.GetAsync("/page/examples")).Succeeded();
        served.Client.DefaultRequestHeaders.Authorization = new("Bearer", "sesame");
        (await served.PostAsync("/v1/predict", Run.Small)).Succeeded();
    }

    [Fact]
    public async Task A_wrong_address_gets_problem_details_and_no_metric_of_its_own()
    {
        await using var served = await Served.StartAsync();
        var missing = await served.GetAsync("/README.md");
        missing.Refused(404);
        (await served.GetAsync("/v1/predict")).Refused(405);

        string policy = missing.Message.Headers.GetValues("Content-Security-Policy").Single();
        Assert.StartsWith("default-src 'none'; script-src 'self';", policy, StringComparison.Ordinal);
        await served.UntilAsync("""surrogate_request_duration_seconds_count{route="other",status="404"}""", 1);
    }

    [Fact]
    public async Task A_prediction_from_the_command_loads_none_of_the_server()
    {
        using var process = Run.Start("predict", "-", "--json");
        await process.StandardInput.WriteLineAsync(Run.Small);
        await process.StandardOutput.ReadLineAsync().WaitAsync(Run.Patience);
        string[] loaded =
        [
            .. process.Modules.Cast<System.Diagnostics.ProcessModule>().Select(module => module.FileName),
        ];
        process.StandardInput.Close();

        Assert.Contains(loaded, file => file.EndsWith("System.Private.CoreLib.dll", StringComparison.Ordinal));
        Assert.DoesNotContain(loaded, file => file.Contains("AspNetCore", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_command_serves_from_any_folder_and_refuses_a_port_that_is_taken()
    {
        using var folder = new ScratchFolder();
        var start = Run.Describe("serve", "--port", "0");
        start.WorkingDirectory = folder.Root;
        using var process = System.Diagnostics.Process.Start(start)!;
        try
        {
            var address = new Uri(
                (await process.StandardOutput.ReadLineAsync().WaitAsync(Run.Patience))!.Split(' ')[3]
            );
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
            Assert.Contains("Apache", await client.GetStringAsync("/notices.txt"), StringComparison.Ordinal);

            using var second = Run.Start("serve", "--port", $"{address.Port}");
            string refusal = await second.StandardError.ReadToEndAsync().WaitAsync(Run.Patience);
            Assert.Contains("cannot be used", refusal, StringComparison.Ordinal);
            await second.WaitForExitAsync();
            Assert.Equal(2, second.ExitCode);
        }
        finally
        {
            process.Kill();
        }
    }
}
