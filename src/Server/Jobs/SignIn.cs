using System.Collections.Concurrent;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Xml.Linq;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.Extensions.DependencyInjection;
using Surrogate.Cluster;

namespace Surrogate.Server;

/// <summary>
/// Finds a request's user, by a bearer token or by the page's cookie. The cookie holds the token, encrypted, and each
/// request checks it again: so revoking a token ends its sessions, and the database's keys alone let nobody in.
/// </summary>
/// <param name="jobs">Has the users, if there is a database.</param>
/// <param name="serverToken">
/// Without a database there is one user: whoever sends this, or with none whoever may call at all.
/// </param>
internal sealed class SignIn(JobHost jobs, string? serverToken)
{
    private const string Path = "/v1/session";
    private const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string TokenClaim = "token";

    public void AddTo(IServiceCollection services)
    {
        services.AddDataProtection().SetApplicationName("surrogate");
        services.Configure<KeyManagementOptions>(keys => keys.XmlRepository = new CookieKeys(jobs.Users));
        services
            .AddAuthentication()
            .AddCookie(options =>
            {
                options.Cookie.Name = "surrogate";
                options.Cookie.SameSite = SameSiteMode.Strict;
                options.ExpireTimeSpan = TimeSpan.FromDays(7);
                options.SlidingExpiration = true;
            });
    }

    public void Map(WebApplication app)
    {
        // Routes ask for the user when they need one. The middleware that would be added by itself would slow every
        // prediction.
        ((IApplicationBuilder)app).Properties["__AuthenticationMiddlewareSet"] = true;
        app.MapPost(
            Path,
            async context =>
            {
                await RequireAsync(context);
                if (AccessControl.TokenOf(context.Request) is { } token)
                {
                    await context.SignInAsync(Scheme, new(new ClaimsIdentity([new(TokenClaim, token)], Scheme)));
                }

                context.Response.StatusCode = StatusCodes.Status204NoContent;
            }
        );
        app.MapDelete(
                Path,
                async context =>
                {
                    await context.SignOutAsync(Scheme);
                    context.Response.StatusCode = StatusCodes.Status204NoContent;
                }
            )
            .AllowAnonymous();
    }

    /// <exception cref="HttpStatusException">The request is nobody's.</exception>
    public async Task<User> RequireAsync(HttpContext context)
    {
        context.Response.Headers.CacheControl = "no-store";
        if ((context.Items[typeof(User)] ??= await FindAsync(context)) is User user)
        {
            return user;
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        string wanted = jobs.Users is null
            ? $"the server's {ServerOptions.TokenVariable}"
            : "the token that 'surrogate users add' gave you";
        throw new HttpStatusException(401, $"send {wanted} in the header 'Authorization: Bearer TOKEN'");
    }

    // SameSite still lets another port of this host, or a sibling domain, send the cookie.
    private static bool IsOwnPage(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"] is [{ } site]
            ? site is "same-origin" or "none"
            : request.Headers.Origin is not [{ } origin]
                || (
                    Uri.TryCreate(origin, UriKind.Absolute, out var page)
                    && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
                );

    private async Task<User?> FindAsync(HttpContext context)
    {
        if (jobs.Users is null && serverToken is null)
        {
            return JobService.Local;
        }

        string? token =
            AccessControl.TokenOf(context.Request)
            ?? (
                IsOwnPage(context.Request)
                    ? (await context.AuthenticateAsync(Scheme)).Principal?.FindFirstValue(TokenClaim)
                    : null
            );
        return token is null ? null
            : jobs.Users is { } users ? await jobs.CallAsync(_ => users.Find(token), context.RequestAborted)
            : CryptographicOperations.FixedTimeEquals(AccessControl.Digest(token), AccessControl.Digest(serverToken!))
                ? JobService.Local
            : null;
    }

    /// <summary>
    /// In the database a session outlasts a restart, and holds on every server. Without one, no file is written.
    /// </summary>
    private sealed class CookieKeys(Users? users) : IXmlRepository
    {
        private readonly ConcurrentBag<string> held = [];

        public IReadOnlyCollection<XElement> GetAllElements() =>
            [.. (users?.ReadCookieKeys() ?? [.. held]).Select(XElement.Parse)];

        public void StoreElement(XElement element, string friendlyName) =>
            (users is null ? held.Add : (Action<string>)users.AddCookieKey)(element.ToString());
    }
}
