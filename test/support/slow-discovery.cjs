// Preloaded into a node with --require. The first attempt at each response fails, as for a client not yet discovered.
const SENDERS = {
  sendResponse: 2,
  actionSendGoalResponse: 1,
  actionSendCancelResponse: 1,
  actionSendResultResponse: 1,
};
const refused = new WeakSet();
const { dlopen } = process;

process.dlopen = (module, ...rest) => {
  dlopen(module, ...rest);
  for (const [name, placeOfHeader] of Object.entries(SENDERS)) {
    const send = module.exports[name];
    if (!send) continue;
    module.exports[name] = (...args) => {
      if (refused.has(args[placeOfHeader])) return send(...args);
      refused.add(args[placeOfHeader]);
      throw new Error('client will not receive response, at rmw_response.cpp:153');
    };
  }
};
