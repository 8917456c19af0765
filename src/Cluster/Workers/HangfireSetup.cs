using Hangfire;
using Hangfire.Common;

namespace Surrogate.Cluster;

/// <summary>How Hangfire is set, on any storage.</summary>
internal static class HangfireSetup
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);

    /// <summary>A worker that is silent for this long is given no more work.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(10);

    /// <summary>After this long, its chunks go to others.</summary>
    public static readonly TimeSpan Redelivery = TimeSpan.FromSeconds(15);

    /// <summary>
    /// A retry comes at once, since its chunk holds a thread's place meanwhile. A subtask's tries end before the
    /// attempts do.
    /// </summary>
    public static readonly JobFilterCollection Filters = new()
    {
        new AutomaticRetryAttribute
        {
            Attempts = 2 * JobLimits.Starts,
            DelaysInSeconds = [0],
            LogEvents = false,
            OnAttemptsExceeded = AttemptsExceededAction.Delete,
        },
        new StatisticsHistoryAttribute(),
    };

    // Deliveries name their method without a release's version, so that they outlast an update.
    static HangfireSetup() =>
        GlobalConfiguration
            .Configuration.SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
            .UseSimpleAssemblyNameTypeSerializer()
            .UseRecommendedSerializerSettings();

    public static T Prepare<T>(T storage)
        where T : JobStorage
    {
        // Results are in our own tables; what is over only fills the dashboard.
        storage.JobExpirationTimeout = TimeSpan.FromHours(1);
        return storage;
    }
}
