using System.Text;

namespace Surrogate.Cli;

/// <summary>
/// Sends queries to a Prometheus. It is here, and not in Formats, so that nothing in the web server can fetch a URL.
/// </summary>
internal sealed class PrometheusClient : IDisposable
{
    // Prometheus itself gives up on a query after two minutes, and says so.
    private const int PatienceSeconds = 130;
    private const int ConnectSeconds = 15;
    private const int MostBytes = 64 << 20;

    private readonly HttpClient client;

    /// <exception cref="InputException">The URL, the tenant or the token is malformed.</exception>
    public PrometheusClient(string url, string? tenant)
    {
        // The text is not quoted back, since it may hold a password.
        if (
            !Uri.TryCreate(
                url.Contains("://", StringComparison.Ordinal) ? url : $"http://{url}",
                UriKind.Absolute,
                out var uri
            ) || uri is not { Scheme: "http" or "https", Query: "", Fragment: "" }
        )
        {
            throw new InputException(
                PrometheusFit.Url.Name,
                "give the server's address with no query, such as http://localhost:9090"
            );
        }

        string? token = Environment.GetEnvironmentVariable(PrometheusReply.TokenVariable)?.Trim();
        if (token is not null && token.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new InputException(
                PrometheusReply.TokenVariable,
                "it holds a space or an odd character; give the token alone"
            );
        }

        if (tenant is not null && (tenant.Length == 0 || tenant.AsSpan().ContainsAnyExceptInRange('!', '~')))
        {
            throw PrometheusFit.Tenant.Refuse(tenant, "a tenant's ID, with no spaces");
        }

        Source = uri.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)
            .TrimEnd('/');
        client = new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseProxy = !uri.IsLoopback,
                ConnectTimeout = TimeSpan.FromSeconds(ConnectSeconds),
            }
        )
        {
            Timeout = TimeSpan.FromSeconds(PatienceSeconds),
            MaxResponseContentBufferSize = MostBytes,
        };
        client.DefaultRequestHeaders.Authorization =
            uri.UserInfo.Length > 0
                ? new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(uri.UserInfo))))
            : token is { Length: > 0 } ? new("Bearer", token)
            : null;
        if (tenant is not null)
        {
            client.DefaultRequestHeaders.Add("X-Scope-OrgID", tenant);
        }
    }

    /// <summary>The URL without its user and password.</summary>
    public string Source { get; }

    /// <exception cref="IOException">No whole reply came.</exception>
    public PrometheusReply Query(string parameters, CancellationToken token)
    {
        try
        {
            using var response = client.GetAsync($"{Source}/api/v1/query?{parameters}", token).GetAwaiter().GetResult();
            return new((int)response.StatusCode, response.Content.ReadAsByteArrayAsync(token).GetAwaiter().GetResult());
        }
        catch (HttpRequestException error)
        {
            throw new IOException($"{Source} could not be read: {error.GetBaseException().Message}", error);
        }
        catch (OperationCanceledException error) when (!token.IsCancellationRequested)
        {
            throw new IOException(
                $"{Source} did not answer in time; check the address, or give a shorter --window",
                error
            );
        }
    }

    public void Dispose() => client.Dispose();
}
