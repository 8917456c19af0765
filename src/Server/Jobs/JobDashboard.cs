using Hangfire;
using Hangfire.Dashboard;

namespace Surrogate.Server;

/// <summary>
/// Hangfire's own dashboard, for administrators. It is read-only, since the supervisor would undo any change.
/// </summary>
internal sealed class JobDashboard(JobHost jobs, SignIn signIn)
{
    private const string Path = "/hangfire";

    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'";

    private AspNetCoreDashboardMiddleware Dashboard =>
        field ??= new(
            context =>
                throw new HttpStatusException(404, $"the dashboard has no page {Wording.Quote(context.Request.Path)}"),
            jobs.HangfireStorage,
            new DashboardOptions
            {
                Authorization = [],
                IsReadOnlyFunc = _ => true,
                IgnoreAntiforgeryToken = true,
                DisplayStorageConnectionString = false,
                AppPath = "/#/jobs",
                DashboardTitle = "Surrogate's deliveries",
            },
            DashboardRoutes.Routes
        );

    public void Map(IEndpointRouteBuilder routes) => routes.Map($"{Path}/{{**page}}", ShowAsync);

    private async Task ShowAsync(HttpContext context)
    {
        if (!(await signIn.RequireAsync(context)).Admin)
        {
            throw new HttpStatusException(403, "the dashboard is for users who were added with --admin");
        }

        var request = context.Request;
        var whole = context.Request.Path;
        context.Response.Headers.ContentSecurityPolicy = Policy;
        request.PathBase = Path;
        request.Path = new(whole.Value![Path.Length..]);
        try
        {
            await Dashboard.Invoke(context);
        }
        finally
        {
            request.PathBase = PathString.Empty;
            request.Path = whole;
        }
    }
}
