export { type ClusterConnection, type ClusterOptions, connectCluster } from './trainer/connect-cluster.js';
export { type ClusterWorker, startWorker, type WorkerOptions } from './worker/start-worker.js';
