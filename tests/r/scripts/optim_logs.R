# Poisson-gamma model (Anisimov and Fedorov), marginal likelihood, time in days
centres  = read.csv('centres.csv', colClasses = c('character', 'Date'))
patients = read.csv('patients.csv', colClasses = c('character', 'Date'))
interim  = as.Date('2026-06-30')

centres = centres[centres$opened <= interim, ]
tau = as.numeric(interim - centres$opened + 1)
k   = as.vector(table(patients$centre)[centres$centre]); k[is.na(k)] = 0

negll = function(p) {
  a = exp(p[1]); b = exp(p[2])
  -sum(dnbinom(k, size = a, prob = b / (b + tau), log = TRUE))
}
res = optim(c(0, log(50)), negll, method = 'BFGS', hessian = TRUE)
print(exp(res$par))
print(sqrt(diag(solve(res$hessian))))
