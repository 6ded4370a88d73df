// The names of a run's metrics; docs/results.md defines them. results/metrics/metrics.cpp computes them for a
// run, and models/prediction_files.cpp for a prediction.
#pragma once

namespace litebed::results::metric {

inline constexpr const char* kRequests = "requests";
inline constexpr const char* kCompleted = "completed";
inline constexpr const char* kFailed = "failed";
inline constexpr const char* kRetries = "retries";
inline constexpr const char* kHits = "hits";
inline constexpr const char* kAggregated = "aggregated";
inline constexpr const char* kOriginRequests = "origin_requests";
inline constexpr const char* kHitRatio = "hit_ratio";
inline constexpr const char* kByteHitRatio = "byte_hit_ratio";
inline constexpr const char* kMeanHops = "mean_hops";
inline constexpr const char* kMeanDownloadHops = "mean_download_hops";
inline constexpr const char* kFootprintReduction = "footprint_reduction";
inline constexpr const char* kCouplingFactor = "coupling_factor";
inline constexpr const char* kMeanLatencyMs = "mean_latency_ms";
inline constexpr const char* kP50LatencyMs = "p50_latency_ms";
inline constexpr const char* kP99LatencyMs = "p99_latency_ms";
inline constexpr const char* kPacketHops = "packet_hops";
inline constexpr const char* kControlBytes = "control_bytes";
inline constexpr const char* kMeasuredControlBytes = "measured_control_bytes";
inline constexpr const char* kLinkBytes = "link_bytes";
inline constexpr const char* kOriginServed = "origin_served";
inline constexpr const char* kRetryHits = "retry_hits";
inline constexpr const char* kOffPathHits = "off_path_hits";
inline constexpr const char* kMissRatio = "miss_ratio";
inline constexpr const char* kByteMissRatio = "byte_miss_ratio";
inline constexpr const char* kPathStretch = "path_stretch";
inline constexpr const char* kRefused = "refused";
inline constexpr const char* kStaleHits = "stale_hits";
inline constexpr const char* kDownloads = "downloads";
inline constexpr const char* kFailedDownloads = "failed_downloads";
inline constexpr const char* kMeanDownloadMs = "mean_download_ms";
inline constexpr const char* kP99DownloadMs = "p99_download_ms";

}  // namespace litebed::results::metric
