using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;

namespace Surrogate.Server;

/// <summary>
/// Decides who may call. With a token, whoever sends it, and anyone for a route that allows the anonymous. Without,
/// only programs on this machine and the server's own page: another site's page shows in <c>Origin</c>, or in
/// <c>Host</c> if its name was pointed here.
/// </summary>
/// <param name="token">The server's own.</param>
/// <param name="isLoopback">Whether only this machine can connect. If others can, a token is always needed.</param>
/// <param name="signIn">Knows the users, whose tokens serve as well.</param>
internal sealed class AccessControl(string? token, bool isLoopback, SignIn signIn)
{
    private const string Bearer = "Bearer ";

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly byte[]? secret = token is null ? null : Digest(token);

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        if (secret is null && isLoopback)
        {
            RequireLocal(context.Request);
        }
        else if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null && !HasToken(context.Request))
        {
            return AdmitUserAsync(context, next);
        }

        return next(context);
    }

    public static string? TokenOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            ? header[Bearer.Length..].Trim()
            : null;

    // Digests have one length, so the comparison's time tells nothing of the token.
    public static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static void RequireLocal(HttpRequest request)
    {
        var host = request.Host;
        if (!IsLoopback(host.Host))
        {
            throw new HttpStatusException(
                403,
                $"the Host {Wording.Quote(host.Host)} is not this machine; use localhost, or serve with --host"
            );
        }

        if (
            request.Headers.Origin is { Count: > 0 } origin
            && !(
                Uri.TryCreate(origin, UriKind.Absolute, out var page)
                && IsLoopback(page.Host)
                && page.Port == (host.Port ?? 80)
            )
        )
        {
            throw new HttpStatusException(
                403,
                $"the Origin {Wording.Quote(origin.ToString())} is not this server's own page"
            );
        }
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private bool HasToken(HttpRequest request) =>
        secret is not null
        && TokenOf(request) is { } given
        && CryptographicOperations.FixedTimeEquals(Digest(given), secret);

    private async Task AdmitUserAsync(HttpContext context, RequestDelegate next)
    {
        await signIn.RequireAsync(context);
        await next(context);
    }
}
